import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseModel, editor, finalState, narration, open, outcomes, position, program, settled, share, step, steps } from "./support/index.js";

test("steps store buffering by hand to its surprise, shares the step, and loses the outcome on SC", async (t) => {
  const page = await open(t);
  assert.match(await settled(page), /Allowed on TSO\s+r1=0 r2=0 can happen, which SC forbids/);
  assert.deepEqual(await outcomes(page), ["0 0", "0 1", "1 0", "1 1"]);

  await step(page, "issue", 0);
  await step(page, "issue", 1);
  await step(page, "read 0", 0);
  await step(page, "read 0", 1);
  const sentence = await narration(page);
  assert.match(sentence, /P1 read x = 0 from memory/);
  await step(page, "flush", 0);
  await step(page, "flush", 1);
  assert.equal(await finalState(page), "0 0");

  await page.getByRole("button", { name: "Undo" }).click();
  await page.getByRole("button", { name: "Undo" }).click();
  const other = await open(t, await share(page));
  assert.equal(await position(other), 4);
  assert.equal(await narration(other), sentence);
  assert.equal(await steps(other, "flush").count(), 2);
  await other.keyboard.press("End");
  assert.equal(await finalState(other), "0 0");

  await chooseModel(other, "sc");
  assert.match(await settled(other), /Forbidden on SC/);
  assert.deepEqual(await outcomes(other), ["0 1", "1 0", "1 1"]);
});

test("one click on Show me plays the surprise to its end", async (t) => {
  const page = await open(t);
  await page.getByTestId("verdict").getByRole("button", { name: "Show me" }).click();
  assert.equal(await finalState(page), "0 0");
  await page.getByRole("button", { name: "Play" }).waitFor();
});

test("marks what SC forbids, and what the run can no longer reach", async (t) => {
  const page = await open(t);
  const marked = async (selector) => {
    await outcomes(page);
    return page.locator(`[data-testid="outcome"]${selector}`).evaluateAll((rows) => rows.map((row) => row.dataset.values));
  };
  assert.deepEqual(await marked('[data-weak="true"]'), ["0 0"]);
  await step(page, "issue", 0);
  await step(page, "read 0", 0);
  assert.deepEqual(await marked('[data-reachable="false"]'), ["1 0", "1 1"]);
  await page.keyboard.press("Home");
  assert.deepEqual(await marked('[data-reachable="false"]'), []);
});

test("a blocked step says why, on hover and on focus, and does nothing", async (t) => {
  const page = await open(t, program("thread P0 { x = 1; y = 1 }"));
  await step(page, "issue");
  await step(page, "issue");
  const blocked = page.getByTestId("blocked");
  await blocked.hover();
  assert.match(await page.getByRole("tooltip").innerText(), /earlier store to x \(st→st\)/);
  await page.mouse.move(0, 0);
  await steps(page, "flush").focus();
  await page.keyboard.press("Tab");
  assert.match(await page.getByRole("tooltip").innerText(), /st→st/);
  await page.keyboard.press("Enter");
  assert.equal(await position(page), 2);
});

test("the keyboard alone takes a run to its end, since the focus survives each step", async (t) => {
  const page = await open(t);
  await steps(page).first().focus();
  for (let taken = 1; taken <= 6; taken++) {
    await page.keyboard.press("Enter");
    assert.equal(await position(page), taken);
  }
  assert.match(await finalState(page), /^[01] [01]$/);
  for (const [key, expected] of [["ArrowLeft", 5], ["Home", 0], ["ArrowRight", 1], ["End", 6], ["Home", 0], ["r", 1]]) {
    await page.keyboard.press(key);
    assert.equal(await position(page), expected, key);
  }
  await page.keyboard.press("?");
  await page.getByRole("dialog", { name: "Keys" }).waitFor();
});

test("play takes random steps to a final state, and the timeline scrubs through them", async (t) => {
  const page = await open(t, "#example=SB&model=sc");
  await page.keyboard.press("Space");
  assert.notEqual(await finalState(page), "0 0");
  await page.getByLabel("Timeline").fill("1");
  assert.equal(await position(page), 1);
  assert.match(await narration(page), /wrote [xy] = 1/);
});

test("a flushed value travels to memory, unless motion is to be reduced", async (t) => {
  for (const [reducedMotion, expected] of [["no-preference", ["memory#0.0"]], ["reduce", []]]) {
    const page = await open(t, "", { reducedMotion });
    await step(page, "issue", 0);
    await page.evaluate(() => {
      const { animate } = Element.prototype;
      window.glides = [];
      Element.prototype.animate = function (frames, timing) {
        if (frames.translate) window.glides.push(this.dataset.token);
        return animate.call(this, frames, timing);
      };
    });
    await step(page, "flush");
    await outcomes(page);
    const moving = await page.evaluate(() => window.glides);
    assert.deepEqual(moving, expected);
  }
});

test("pointing at a buffer's entry lights its instruction, its node and its source", async (t) => {
  const page = await open(t, "#example=SB&view=graph");
  await editor(page);
  await step(page, "issue", 1);
  await page.locator(".buffer .token").hover();
  assert.equal(await page.locator(".listing .lit code").innerText(), "y = 1");
  assert.equal(await page.locator(".figure .lit").textContent(), "W y = 1");
  assert.equal((await page.locator(".cm-content .lit").allInnerTexts()).join(""), "y = 1");
});

test("a store is stepped through a write-in buffer where stores are not atomic", async (t) => {
  const page = await open(t, program("thread P0 { x = 1 }\nthread P1 { r1 = x; r2 = x }\nobserve r1, r2", "pc"));
  for (const label of ["issue", "flush", "read 0", "propagate", "read 1"]) await step(page, label);
  assert.equal(await finalState(page), "0 1");
});

test("a deadlock and a failed assertion each have a run", async (t) => {
  for (const [link, ending] of [["#example=deadlock", /Deadlock/], [program("thread A { x = 1 }\nthread B { assert x == 1 }"), /B failed/]]) {
    const page = await open(t, link);
    await page.locator(".failures").getByRole("button", { name: "Show me" }).click();
    assert.match(await page.getByTestId("ending").innerText(), ending);
  }
});
