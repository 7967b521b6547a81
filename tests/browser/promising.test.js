import assert from "node:assert/strict";
import { test } from "node:test";
import { finalState, narration, open, position, program, share, step, steps } from "./support/index.js";

const LOAD_BUFFERING = `
thread P0 { r1 = x; y = 1 }
thread P1 { r2 = y; x = r2 }
exists r1 == 1 && r2 == 1`;

const MESSAGE_PASSING = `
thread P0 { x = 1; y = 1 }
thread P1 { r1 = y; r2 = *(&x + (r1 ^ r1)) }
exists r1 == 1 && r2 == 0`;

test("a promise leads by hand to load buffering, and a link reopens the run", async (t) => {
  const page = await open(t, program(LOAD_BUFFERING, "armv8"));
  assert.equal(await steps(page, "promise x = 1", 1).count(), 0, "P1 cannot promise a value that it has not read");
  await step(page, "promise y = 1", 0);
  assert.equal(await page.getByTestId("promise").count(), 1);
  await step(page, "read y = 1", 1);
  await step(page, "write x = 1", 1);
  await step(page, "read x = 1", 0);
  const beforeFulfilling = await share(page);
  await step(page, "fulfil", 0);
  assert.match(await narration(page), /P0 fulfilled its promise of y = 1/);
  assert.equal(await page.getByTestId("promise").count(), 0);
  assert.equal(await finalState(page), "1 1");

  const ended = await open(t, await share(page));
  assert.equal(await position(ended), await position(page));
  assert.equal(await finalState(ended), "1 1");

  const owing = await open(t, beforeFulfilling);
  assert.equal(await owing.locator('[data-row="1"]').getByTestId("promise").count(), 1);
  assert.equal(await steps(owing, "fulfil", 0).count(), 1);
});

test("a write that a read may not take names the view that hides it", async (t) => {
  const page = await open(t, program(MESSAGE_PASSING, "rvwmo"));
  await step(page, "write x = 1", 0);
  await step(page, "write y = 1", 0);
  await step(page, "read y = 1", 1);
  assert.deepEqual(await steps(page, "read", 1).allInnerTexts(), ["read x = 1"]);
  const hidden = page.locator('[data-row="0"]').getByTestId("blocked");
  assert.match(await hidden.getAttribute("aria-description"), /the view of its address has passed the newer x = 1/);
  assert.match(await page.locator('[data-row="2"] td.thread-1').innerText(), /r1/);
});
