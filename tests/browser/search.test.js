import assert from "node:assert/strict";
import { test } from "node:test";
import { editor, finalState, open, outcomes, program, replaceProgram, settled, verdict } from "./support/index.js";
import { ENDLESS, ring } from "./support/programs.js";

const state = (page) => page.getByTestId("verdict").getAttribute("data-state");

test("an endless search shows progress, lets the person type, and is never called complete", async (t) => {
  const page = await open(t, program(ENDLESS, "sc"), { settle: false });
  await verdict(page, /[\d,]+ states so far/);
  await (await editor(page)).click();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("// still here");
  assert.match(await (await editor(page)).innerText(), /still here/);
  assert.equal(await state(page), "running");

  await page.getByRole("button", { name: "Cancel" }).click();
  assert.match(await settled(page), /Incomplete\. The search was stopped/);
  assert.equal(await state(page), "bounded");
  assert.ok((await outcomes(page)).includes("0"), "what was found is kept");
});

test("an old search never answers for a new program", async (t) => {
  const page = await open(t, program(ENDLESS, "sc"), { settle: false });
  await replaceProgram(page, "thread P0 { r1 = 7 }");
  assert.deepEqual(await outcomes(page), ["7"]);
  // Long enough for several reports of the old search, were it still heard.
  await page.waitForTimeout(600);
  assert.deepEqual([await state(page), await outcomes(page)], ["complete", ["7"]]);
});

test("a bound that cuts a search is named", async (t) => {
  const page = await open(t, program("thread P0 { while 1 { x = 1 } }\nthread P1 { r1 = x }\nexists r1 == 2"));
  assert.match(await settled(page), /No complete answer[^]*limit of \d+ entries/);
  assert.equal(await state(page), "bounded");
});

test("an error stands under its line with a suggestion, and goes when it is mended", async (t) => {
  const page = await open(t);
  await replaceProgram(page, "thread P0 {\n  x = 1\n  fense\n}");
  assert.match(await verdict(page, "cannot be run"), /Line 3, column 3/);
  assert.equal(await page.locator(".cm-content span.error").innerText(), "fense");
  assert.match(await page.locator(".cm-content .note").innerText(), /did you mean “fence”/);
  await replaceProgram(page, "thread P0 {\n  x = 1\n  fence\n}");
  assert.deepEqual(await outcomes(page), ["1"]);
  assert.equal(await page.locator(".cm-content .error").count(), 0);
  assert.deepEqual(await page.locator(".cm-content .keyword").allInnerTexts(), ["thread", "fence"]);
});

test("an empty result gives its reason", async (t) => {
  const page = await open(t, program("thread P0 { while x == 0 { } }"));
  assert.match(await settled(page), /No run reaches a final state[^]*P0 spins for ever at “while x == 0”/);
});

test("when the worker dies the page says so, keeps the program and starts another", async (t) => {
  const page = await open(t, program(ENDLESS, "sc"), { settle: false, expected: /out of memory/ });
  await verdict(page, "states so far");
  await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error("out of memory"))));
  assert.match(await verdict(page, "The search failed"), /Your program is safe/);
  assert.match(await (await editor(page)).innerText(), /while flag == 0/);
  await page.getByRole("button", { name: "Search again" }).click();
  await verdict(page, "states so far");
  await replaceProgram(page, "thread P0 { r1 = 7 }");
  assert.deepEqual(await outcomes(page), ["7"]);
});

test("a worker that cannot be loaded is reported, not waited for", async (t) => {
  const prepare = (page) => page.context().route("**/worker.js*", (route) => route.fulfill({ status: 404 }));
  const page = await open(t, "", { prepare, expected: /worker|404/ });
  assert.match(await settled(page), /The search failed/);
});

test("a long list stays in the worker, and any page of it can be shown", async (t) => {
  const page = await open(t, program(ring(8)));
  assert.equal((await outcomes(page)).length, 50);
  await page.getByRole("button", { name: "Last page" }).click();
  assert.equal((await outcomes(page)).at(-1), "1 1 1 1 1 1 1 1");
  await page.getByRole("button", { name: "Not on SC" }).click();
  assert.deepEqual(await outcomes(page), ["0 0 0 0 0 0 0 0"]);
  await page.getByTestId("outcome").getByRole("button", { name: "Show me" }).click();
  await page.getByRole("button", { name: "Pause" }).waitFor();
  await page.keyboard.press("End");
  assert.equal(await finalState(page), "0 0 0 0 0 0 0 0");
});
