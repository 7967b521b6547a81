import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseExample, chooseModel, editor, open, outcomes, position, program, replaceProgram, share, step, verdict } from "./support/index.js";

const MINE = "thread Mine { x = 41; r1 = x }";

test("reload, Back and Forward keep the program, the model and the steps", async (t) => {
  const page = await open(t);
  await chooseModel(page, "pso");
  await replaceProgram(page, MINE);
  await step(page, "issue");
  const isAsLeft = async () => {
    assert.deepEqual(await outcomes(page), ["41 41"]);
    assert.deepEqual([await (await editor(page)).innerText(), await position(page)], [MINE, 1]);
    assert.equal(await page.getByLabel("Model", { exact: true }).inputValue(), "pso");
  };
  await page.reload();
  await isAsLeft();

  await chooseExample(page, "IRIW");
  await verdict(page, "r4=0");
  await page.goBack();
  await verdict(page, "on PSO");
  await isAsLeft();
  await page.goForward();
  await verdict(page, "r4=0");
});

test("the editor's undo brings back a program that an example replaced", async (t) => {
  const page = await open(t, program(MINE));
  await editor(page);
  await chooseExample(page, "MP");
  await (await editor(page)).press("ControlOrMeta+Z");
  assert.deepEqual(await outcomes(page), ["41 41"]);
});

test("Share copies a link that opens the same tab", async (t) => {
  const page = await open(t, "#example=MP&model=pso", { permissions: ["clipboard-read", "clipboard-write"] });
  await page.getByRole("tab", { name: "Graph" }).click();
  const link = await share(page);
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), link);
  const other = await open(t, link);
  assert.equal(await other.getByRole("tab", { selected: true }).innerText(), "Graph");
  await verdict(other, "Allowed on PSO");
});

test("a link that is cut short, newer or unknown says so, and opens what it can", async (t) => {
  const page = await open(t, program(MINE));
  await step(page, "issue");
  const link = await share(page);
  for (const [broken, notice, text] of [
    [link.slice(0, -6), /cut short/, /Mine/],
    [link.replace("#v=1", "#v=99"), /newer/, /Mine/],
    ["#example=MP&model=tsoo", /“tsoo”.*may mean tso/, /name MP/],
  ]) {
    const other = await open(t, broken);
    assert.match(await other.getByRole("alert").innerText(), notice);
    assert.match(await (await editor(other)).innerText(), text);
  }
});

test("text from a link is only ever shown as text", async (t) => {
  const markup = '<b id="injected">"&amp;</b>';
  const page = await open(t, `${program(`name ${markup}\nthread P0 { x = 1 } // ${markup}`, encodeURIComponent(markup.replace("=", " ")))}&view=graph`);
  await step(page, "issue");
  assert.ok((await (await editor(page)).innerText()).includes(markup));
  assert.match(await page.getByRole("alert").innerText(), /<b id "injected">/);
  assert.ok((await page.title()).includes(markup));
  assert.equal(await page.locator("#injected, .notice b").count(), 0);
});
