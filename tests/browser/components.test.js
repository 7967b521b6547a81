import assert from "node:assert/strict";
import { test } from "node:test";
import { finalState, narration, open, outcomes, position, program, settled, share, step } from "./support/index.js";

const twoThreads = (first, second, condition) => `thread P0 { ${first} }\nthread P1 { ${second} }\nexists ${condition}`;
const LOAD_BUFFERING = twoThreads("r1 = x; y = 1", "r2 = y; x = 1", "r1 == 1 && r2 == 1");

/** Flips a switch on the drawing, and waits for the verdict to say this. */
async function flip(page, name, verdict) {
  await page.getByRole("checkbox", { name, exact: true }).click();
  await page.locator('[data-testid="verdict"][data-state="complete"]', { hasText: verdict }).waitFor();
}

test("guesses a read, has the debt paid, and reopens the run from its link", async (t) => {
  const page = await open(t, program(LOAD_BUFFERING, "parts-rmo"));
  assert.match(await settled(page), /which SC forbids/);
  await step(page, "guess 1", 0);
  assert.match(await page.getByTestId("debt").innerText(), /x = 1\s+owed/);
  await step(page, "write", 0);
  await step(page, "flush", 0);
  await step(page, "read 1", 1);
  assert.equal(await page.getByTestId("request").filter({ hasText: "read y" }).count(), 4);
  assert.equal(await page.getByTestId("reply").filter({ hasText: "1" }).count(), 4);
  await step(page, "write", 1);
  const sentence = await narration(page);

  const other = await open(t, await share(page));
  assert.equal(await position(other), 5);
  assert.equal(await narration(other), sentence);
  await step(other, "flush", 1);
  assert.match(await narration(other), /P0's guess .* was right/);
  assert.equal(await finalState(other), "1 1");
});

test("a chain that has no name runs, and survives in a link", async (t) => {
  const page = await open(t, program(twoThreads("x = 1; y = 1", "r1 = y; r2 = x", "r1 == 1 && r2 == 0"), "parts-tso"));
  assert.match(await settled(page), /Forbidden/);
  await flip(page, "one per location", "Allowed");
  await flip(page, "WriteBuf", "Forbidden");
  await flip(page, "SetRead", "Allowed");
  await step(page, "write", 0);
  await step(page, "write", 0);
  await step(page, "read 1", 1);

  const other = await open(t, await share(page));
  assert.deepEqual(await other.locator(".component h3").allInnerTexts(), ["SetRead", "SetRead"]);
  await step(other, "past 0", 1);
  assert.equal(await finalState(other), "1 0");
  assert.deepEqual(await outcomes(other), ["0 0", "0 1", "1 0", "1 1"]);
});

test("values come out of thin air only with dependencies off", async (t) => {
  const page = await open(t, program(twoThreads("r1 = x; y = r1", "r2 = y; x = r2", "r1 == 42"), "parts-rmo"));
  assert.match(await settled(page), /Forbidden/);
  await flip(page, "dependencies", "Allowed");
  for (const [label, thread] of [["guess 42", 0], ["write", 0], ["flush", 0], ["read 42", 1], ["write", 1], ["flush", 1]]) {
    await step(page, label, thread);
  }
  assert.equal(await finalState(await open(t, await share(page))), "42");
});

test("a guess that nothing can pay is marked as wrong", async (t) => {
  const page = await open(t, program(twoThreads("r1 = x; y = 1", "if y == 1 { x = 1 }", "r1 == 1"), "parts-rmo"));
  await step(page, "guess 1", 0);
  await step(page, "read 0", 1);
  assert.match(await page.getByTestId("debt").innerText(), /wrong guess/);
  await step(page, "give up", 0);
  assert.match(await narration(page), /P0's guess of x = 1 was wrong/);
  assert.match(await page.getByTestId("ending").innerText(), /A guess was given up/);
});
