import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseModel, finalState, narration, open, outcomes, position, settled, share, step, steps } from "./support/index.js";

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
