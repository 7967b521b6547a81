import assert from "node:assert/strict";
import { test } from "node:test";
import { finalState, narration, open, outcomes, position, program, settled, share, step, steps } from "./support/index.js";

const MESSAGE = "thread P0 { x = 1; y = 1 }\nthread P1 { r1 = y; r2 = x }\nexists r1 == 1 && r2 == 0";

/** A thread's cache line for a location. */
function line(page, thread, location) {
  return page.locator(".cache").nth(thread).locator(`[data-line="${location}"]`);
}

/** Presses a button on a line, and waits until the line has this mark. */
async function press(page, [thread, location], label, mark) {
  const from = await position(page);
  await line(page, thread, location).getByTestId("step").filter({ hasText: label }).click();
  await page.locator(`[data-testid="timeline"][data-position="${from + 1}"]`).waitFor({ state: "attached" });
  assert.equal(await line(page, thread, location).getAttribute("data-mark"), mark);
}

test("updates one line and not the other, reads the stale one, and reopens the run from its link", async (t) => {
  const page = await open(t, program(MESSAGE, "cache-update"));
  assert.match(await settled(page), /which SC forbids/);
  await step(page, "write", 0);
  await step(page, "write", 0);
  assert.equal(await line(page, 0, "x").getAttribute("data-mark"), "dirty");
  assert.equal(await line(page, 1, "y").getAttribute("data-mark"), "stale");
  assert.match(await page.locator('[data-location="y"]').innerText(), /\scoherent\s+inconsistent/);
  assert.match(await line(page, 0, "y").getByTestId("blocked").getAttribute("data-tip"), /P1's stale y/);

  await press(page, [1, "y"], "from P0", "clean");
  await press(page, [0, "y"], "to store", "clean");
  assert.match(await page.locator('[data-location="y"]').innerText(), /y = 1\s+coherent\s+consistent/);
  await step(page, "hit 1", 1);
  await step(page, "hit 0", 1);
  const sentence = await narration(page);
  assert.match(sentence, /P1 read x = 0 from its cache/);

  const other = await open(t, await share(page));
  assert.equal(await position(other), 6);
  assert.equal(await narration(other), sentence);
  await other.getByRole("button", { name: "Settle" }).click();
  assert.equal(await finalState(other), "1 0");
});

test("a waiting bar names its lines, and one click settles them", async (t) => {
  const page = await open(t, program("thread P0 { x = 1; bar; y = 1 }\nthread P1 { r1 = x }", "cache-invalidate"));
  await step(page, "write", 0);
  assert.match(await page.getByTestId("wait").innerText(), /P0 waits for P0's dirty x and P1's stale x/);
  assert.equal(await steps(page, "bar").count(), 0);
  await page.getByRole("button", { name: "Settle" }).click();
  await step(page, "bar", 0);
  assert.equal(await line(page, 1, "x").getAttribute("data-mark"), "absent");
  await step(page, "miss+fill 1", 1);
  assert.equal(await line(page, 1, "x").getAttribute("data-mark"), "clean");
});

test("a cold start empties the caches, and survives in a link", async (t) => {
  const page = await open(t, program(MESSAGE, "cache-invalidate"));
  await page.getByLabel("Cold start").check();
  await page.locator('[data-mark="absent"]').nth(3).waitFor();
  await step(page, "write", 0);
  await step(page, "write", 0);
  await press(page, [0, "y"], "to store", "clean");
  await step(page, "miss 1", 1);

  const other = await open(t, await share(page));
  assert.ok(await other.getByLabel("Cold start").isChecked());
  assert.equal(await line(other, 1, "y").getAttribute("data-mark"), "absent");
  await step(other, "miss+fill 0", 1);
  await press(other, [0, "x"], "to store", "clean");
  assert.equal(await finalState(other), "1 0");
  assert.ok((await outcomes(other)).includes("1 0"));
});
