import assert from "node:assert/strict";
import { test } from "node:test";
import { DESKTOP, PHONE, editor, open, outcomes, screenshot } from "./support/index.js";

async function midRun(t, link, options) {
  const page = await open(t, link, options);
  await editor(page);
  await page.getByTestId("verdict").getByRole("button", { name: "Show me" }).click();
  await page.getByRole("button", { name: "Pause" }).click();
  const timeline = page.getByLabel("Timeline");
  await timeline.fill(String(Math.ceil((await timeline.getAttribute("max")) * 0.6)));
  return page;
}

for (const [size, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
  test(`the page never scrolls sideways, and the machine fits, on a ${size}`, async (t) => {
    for (const [example, model, colorScheme] of [["SB", "tso", "light"], ["IRIW", "pc", "dark"]]) {
      const page = await midRun(t, `#example=${example}&model=${model}`, { viewport, colorScheme });
      await outcomes(page);
      await screenshot(page, `${example}-${size}-${colorScheme}`);
      const excess = (selector) => page.locator(selector).evaluate((element) => element.scrollWidth - element.clientWidth);
      assert.equal(await excess("html"), 0);
      assert.ok((await page.locator(".machine").boundingBox()).y >= 0, "the timeline's controls do not scroll the page");
      const spilling = await page.locator(".part").evaluateAll((parts) => parts.filter((part) => part.scrollWidth > part.clientWidth + 1).length);
      assert.equal(spilling, 0, "nothing spills out of its box");
      // Four threads on a phone scroll within their pane.
      if (example === "SB" || size === "desktop") assert.equal(await excess(".stage"), 0);
    }
  });
}

test("a pane's edge resizes it by key", async (t) => {
  const page = await open(t);
  const width = async () => (await page.locator(".program").boundingBox()).width;
  const before = await width();
  await page.getByRole("separator", { name: "Width of the program" }).press("ArrowRight");
  assert.ok((await width()) > before);
});

test("without CodeMirror the plain text box still edits", async (t) => {
  const page = await open(t, "", { prepare: (page) => page.route("**/editor.js*", (route) => route.abort()), expected: /ERR_FAILED/ });
  await page.getByRole("textbox", { name: "Program" }).fill("thread P0 { r1 = 7 }");
  assert.deepEqual(await outcomes(page), ["7"]);
});
