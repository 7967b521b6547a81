import assert from "node:assert/strict";
import { test } from "node:test";
import { finalState, open, program, save, step, verdict } from "./support/index.js";

const cell = (page, model) => page.locator(`[data-model="${model}"] [data-cell]`).first();

async function surprise(page) {
  for (const [label, thread] of [["issue", 0], ["issue", 1], ["read 0", 0], ["read 0", 1]]) await step(page, label, thread);
}

test("the graph grows with the run, shows the cycle, and each relation can be switched off", async (t) => {
  const page = await open(t, "#example=SB&view=graph");
  await step(page, "issue", 0);
  assert.deepEqual([await page.locator(".figure .node").count(), await page.getByTestId("cycle").count()], [1, 0]);
  await page.keyboard.press("Home");
  await surprise(page);
  assert.deepEqual([await page.locator(".figure .node").count(), await page.locator("[data-cycle]").count()], [4, 4]);
  assert.equal(await page.locator(".figure .fr").count(), 2);
  await page.getByRole("button", { name: "fr", exact: true }).click();
  assert.deepEqual([await page.locator(".figure .fr").count(), await page.locator(".figure .po").count()], [0, 2]);
});

test("the graph is saved as SVG, PNG, DOT and TikZ", async (t) => {
  const page = await open(t, "#example=SB&view=graph");
  await surprise(page);
  for (const [format, name, pattern] of [
    ["SVG", "SB-graph.svg", /^<svg[^]*R x = 0/],
    ["DOT", "SB-graph.dot", /digraph[^]*R x = 0/],
    ["TikZ", "SB-graph.tex", /begin\{tikzpicture\}/],
    ["PNG", "SB-graph.png", /^.PNG[^]{5000}/],
  ]) {
    const file = await save(page, format);
    assert.equal(file.name, name);
    assert.match(file.bytes.toString("latin1"), pattern);
  }
});

test("the grid fills in for every model, and a cell switches model and plays its run", async (t) => {
  const page = await open(t, "#example=MP&model=sc&view=models");
  await page.locator('.grid[aria-busy="false"]').waitFor();
  assert.equal(await page.locator("[data-model]").count(), 24);
  await page.locator('[data-cell="unknown"]').first().waitFor({ state: "detached" });
  assert.deepEqual([await cell(page, "tso").getAttribute("data-cell"), await cell(page, "pso").getAttribute("data-cell")], ["forbidden", "allowed"]);
  await cell(page, "pso").getByRole("button").click();
  await verdict(page, "Allowed on PSO");
  assert.equal(await finalState(page), "1 0");
});

test("a model whose search has no end holds up no other", async (t) => {
  // The loop is entered only after a stale read, which SC and TSO rule out.
  const source = "thread P0 { x = 1; y = 1 }\nthread P1 {\n r1 = y; r2 = x\n while r1 > r2 { r3 = r3 + 1; r4 = swap(z, r3) }\n}\nobserve r1, r2";
  const page = await open(t, `${program(source, "sc")}&view=models`);
  const isSearching = (model) => page.locator(`[data-model="${model}"] .spinner`);
  await cell(page, "parts-tso").waitFor();
  await isSearching("parts-tso").waitFor({ state: "detached" });
  assert.equal(await isSearching("pso").count(), 1);
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.locator('[data-model="pso"]').getByText("cut").waitFor();
});
