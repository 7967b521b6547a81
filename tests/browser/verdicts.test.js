import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseModel, open, program, screenshot, settled, verdict } from "./support/index.js";

const tone = async (page) => (await page.getByTestId("verdict").getAttribute("class")).replace("verdict ", "");

/** Plays the run of the first failure to its end, and gives the banner under the machine. */
async function showFailure(page) {
  await page.locator(".failures").getByRole("button", { name: "Show me" }).first().click();
  await page.getByRole("button", { name: "Pause" }).waitFor();
  await page.keyboard.press("End");
  return page.getByTestId("ending").innerText();
}

/** The badges beside a model in the Models tab, once every search has ended. */
async function badges(page, model) {
  await page.locator('.grid[aria-busy="false"]').waitFor();
  return page.locator(`tr[data-model="${model}"] .badge`).allInnerTexts();
}

test("a hang is a verdict that names its loop, and has a run that ends in it", async (t) => {
  const page = await open(t, "#example=lost-wake-up");
  const loop = /Worker spins for ever at “while signal == 0” on line 6, waiting for signal to change from 0/;
  assert.match(await settled(page), /^It can hang on TSO/);
  assert.match(await settled(page), loop);
  assert.equal(await page.getByTestId("ending").count(), 0);
  assert.match(await showFailure(page), loop);
  await screenshot(page, "verdict-hang");

  await page.keyboard.press("Home");
  await page.getByTestId("ending").waitFor({ state: "detached" });
  await chooseModel(page, "sc");
  assert.doesNotMatch(await verdict(page, "final states on SC"), /hang/);
});

test("a condition that holds is no all-clear while a run cannot end", async (t) => {
  const page = await open(t, program("thread { x = 1 }\nthread { if x == 0 { while x != 2 { } } }\nforall x == 1"));
  assert.match(await settled(page), /^It can hang on TSO\s+Its one final state meets the condition/);
  assert.equal(await tone(page), "bad");
});

test("the Models tab marks the models that hang", async (t) => {
  const page = await open(t, "#example=lost-wake-up&view=models");
  assert.deepEqual([await badges(page, "sc"), await badges(page, "tso"), await badges(page, "armv8")], [[], ["hang"], ["hang"]]);
  await screenshot(page, "verdict-hang-models");
});
