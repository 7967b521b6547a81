import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseModel, open, PHONE, program, screenshot, settled, verdict } from "./support/index.js";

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

test("a data race is undefined behaviour, with both accesses, the missing edge and a run", async (t) => {
  const page = await open(t, "#example=MP%2Brace");
  const words = await settled(page);
  assert.match(words, /^Undefined behaviour on C\+\+20/);
  assert.match(words, /neither Writer's “data = 1” on line 6 nor Reader's “r1 = data” on line 11 happens before the other/);
  assert.match(words, /The missing edge is synchronises-with, .* the read is not an acquire/);
  assert.equal(await tone(page), "bad");
  assert.match(await showFailure(page), /^Data race/);
  await screenshot(page, "verdict-race");
  await page.setViewportSize(PHONE);
  await screenshot(page, "verdict-race-phone", { fullPage: true });
});

test("on a processor a program with orderings points to the language's verdict", async (t) => {
  const page = await open(t, "#example=refcount%2Brelaxed&model=tso");
  assert.match(await settled(page), /^Every assertion holds on TSO[^]*compiled for TSO/);
  await screenshot(page, "verdict-compiled");
  await page.getByRole("button", { name: "See what C++20 allows" }).click();
  assert.doesNotMatch(await verdict(page, "Undefined behaviour"), /compiled/);
  await screenshot(page, "verdict-races");
  await page.getByRole("tab", { name: "Models" }).click();
  assert.deepEqual([await badges(page, "tso"), await badges(page, "cpp20")], [[], ["race", "fails"]]);
  assert.match(await page.getByTestId("portability").innerText(), /a compiler may assume that there is no race/);
  await screenshot(page, "verdict-races-models");
});

test("the Models tab says why x86 hides what the language allows, and only then", async (t) => {
  const page = await open(t, "#example=MP%2Brelaxed&view=models");
  const note = page.getByTestId("portability");
  await badges(page, "tso");
  assert.match(await note.innerText(), /C\+\+20 allows r1=1 r2=0\. It cannot happen on x86[^]*It can happen on ARMv8 and RVWMO/);
  await screenshot(page, "verdict-x86");
  await note.getByRole("button", { name: "See what stops it" }).click();
  await verdict(page, "Forbidden on TSO");
  assert.equal(await page.getByRole("tab", { selected: true }).innerText(), "Why");

  // Store buffering does show on x86, and a program without orderings has no language to differ from.
  for (const example of ["SB%2Brelease%2Bacquire", "MP"]) {
    const other = await open(t, `#example=${example}&view=models`);
    await badges(other, "tso");
    assert.equal(await other.getByTestId("portability").count(), 0);
  }
});

test("the model menu has a group for the languages", async (t) => {
  const page = await open(t);
  const group = page.locator('optgroup:has(option[value="cpp20"])');
  assert.match(await group.getAttribute("label"), /C\+\+/);
  assert.deepEqual(await group.locator("option").evaluateAll((options) => options.map(({ value }) => value)), ["rc11", "cpp20"]);
});
