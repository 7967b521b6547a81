// Every tab and every family's drawing: under axe, light and dark, and by keyboard alone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { seriousViolations } from "./support/axe.js";
import { PHONE, editor, open } from "./support/index.js";

/** A model for each drawing, with an example on which it has most to show. */
const FAMILIES = [
  ["tso", "SB"],
  ["itanium", "MP"],
  ["womm", "MP"],
  ["lc", "MP+lock"],
  ["cache-update", "MP"],
  ["cache-invalidate", "MP"],
  ["parts-rmo", "MP"],
  ["armv8", "LB"],
];

/** More than the page has places to tab to, or than these runs have steps. */
const MOST_PRESSES = 150;

const link = (model, example) => `#example=${encodeURIComponent(example)}&model=${model}`;
const timeline = (page, condition) => page.locator(`[data-testid="timeline"]${condition}`).waitFor({ state: "attached" });

/** What axe finds in either colour scheme, once nothing is being worked out. */
async function violations(page, view) {
  await page.locator('[aria-busy="true"]').first().waitFor({ state: "detached" });
  const found = [];
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    found.push(...(await seriousViolations(page)).map((violation) => `${view}, ${colorScheme}: ${violation}`));
  }
  return found;
}

/** Goes a little past the middle of the timeline, which stops any play. */
async function goToMidRun(page) {
  const middle = Math.ceil((await page.getByTestId("timeline").getAttribute("data-length")) * 0.6);
  await page.getByLabel("Timeline").fill(String(middle));
  await page.getByRole("button", { name: "Pause" }).waitFor({ state: "detached" });
  await timeline(page, `[data-position="${middle}"]`);
}

test("axe finds nothing serious on any tab", async (t) => {
  const page = await open(t, link("pso", "MP"));
  await editor(page);
  await page.getByTestId("verdict").getByRole("button", { name: "Show me" }).click();
  await timeline(page, ':not([data-length="0"])');
  await goToMidRun(page);
  const found = [];
  async function visit(role, name, ready) {
    await page.getByRole(role, { name, exact: true }).click();
    await page.locator(ready).first().waitFor();
    found.push(...(await violations(page, name)));
  }
  await visit("tab", "Outcomes", '[data-testid="outcome"]');
  await visit("tab", "Graph", ".graph .node");
  await visit("tab", "Why", '[data-testid="surprise"]');
  await visit("button", "What I tick", ".ticks li");
  await visit("tab", "Races", ".node.marked");
  await visit("tab", "Fix", '[data-testid="repair"]');
  await visit("tab", "Models", ".grid .dot");
  await visit("button", "Edit the rules", ".rule-table");
  await page.getByRole("button", { name: "Compare", exact: true }).click();
  // The search for a difference the other way is short only among small programs.
  await page.getByLabel("Size of the programs").selectOption("up to 4 accesses");
  await visit("button", "Compare", '[data-testid="direction"] pre');
  await visit("button", "Map of all models", ".map-edge");
  assert.equal(await page.getByRole("tab", { includeHidden: true }).count(), 6, "every tab was visited");
  assert.deepEqual(found, []);
});

/** What has the focus: whether it is a step, is in the drawing, and can be seen to have it. */
function focused(page) {
  return page.evaluate(() => {
    const element = document.activeElement;
    const { x, y, width, height } = element.getBoundingClientRect();
    const { outlineStyle, outlineWidth } = getComputedStyle(element);
    return {
      isStep: element.dataset.testid === "step",
      isInDrawing: element.closest(".drawing") !== null,
      isRinged: outlineStyle !== "none" && parseFloat(outlineWidth) > 0,
      isUncovered: element.contains(document.elementFromPoint(x + width / 2, y + height / 2)),
    };
  });
}

/** Presses Tab until a step has the focus. */
async function tabToStep(page) {
  for (let presses = 0; !(await focused(page)).isStep; presses++) {
    assert.ok(presses < MOST_PRESSES, "Tab reaches a step");
    await page.keyboard.press("Tab");
  }
}

/** Tabs to a step and presses Enter until the run ends. Before each press the focus must be on a step, and in sight. */
async function stepToEnd(page) {
  await editor(page);
  await tabToStep(page);
  for (let presses = 0; (await page.locator(".ending").count()) === 0; presses++) {
    assert.ok(presses < MOST_PRESSES, "the run ends");
    assert.deepEqual(await focused(page), { isStep: true, isInDrawing: true, isRinged: true, isUncovered: true }, `after ${presses} steps`);
    const from = await page.getByTestId("timeline").getAttribute("data-position");
    await page.keyboard.press("Enter");
    await timeline(page, `:not([data-position="${from}"])`);
    await page.locator('[data-testid="step"]:focus, .drawing:focus').waitFor();
  }
  const { isInDrawing, isRinged } = await focused(page);
  assert.ok(isInDrawing && isRinged, "the focus outlasts the last step");
}

for (const [model, example] of FAMILIES) {
  test(`${model} is stepped to the end by keyboard alone, and axe finds nothing serious in mid-run`, async (t) => {
    const page = await open(t, link(model, example));
    await stepToEnd(page);
    await goToMidRun(page);
    assert.deepEqual(await violations(page, model), []);
  });
}

test("the focus stays in sight in a drawing that is wider than its pane", async (t) => {
  await stepToEnd(await open(t, link("pc", "IRIW"), { viewport: PHONE }));
});
