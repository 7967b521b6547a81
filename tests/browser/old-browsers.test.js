import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { open, screenshot, step } from "./support/index.js";

/** Makes light-dark() a function that the browser does not know, as in Safari before 17.5. */
function withoutLightDark(page) {
  return page.route("**/*.css", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replaceAll("light-dark(", "unknown(") });
  });
}

/** The colours of everything on the page. */
function colours(page) {
  return page.locator("body, body *:not(.editor *)").evaluateAll((elements) =>
    elements.map((element) => getComputedStyle(element)).map(({ color, backgroundColor, fill, stroke }) => [color, backgroundColor, fill, stroke]),
  );
}

for (const colorScheme of ["light", "dark"]) {
  test(`without light-dark(), a graph and all around it keep their ${colorScheme} colours`, async (t) => {
    const pages = [];
    for (const prepare of [undefined, withoutLightDark]) {
      const page = await open(t, "#example=SB&model=tso&view=graph", { colorScheme, prepare });
      await step(page, "", 0);
      await page.mouse.move(0, 0);
      await page.locator(".figure .node text").first().waitFor();
      pages.push(page);
    }
    const fill = (selector) => pages[1].locator(selector).first().evaluate((element) => getComputedStyle(element).fill);
    assert.equal(await fill(".figure .node text"), colorScheme === "dark" ? "rgb(230, 233, 239)" : "rgb(27, 34, 48)");
    assert.notEqual(await fill(".figure .node rect"), await fill(".figure .node text"));
    assert.deepEqual(await colours(pages[1]), await colours(pages[0]));
    await screenshot(pages[1], `no-light-dark-${colorScheme}`);
  });
}

test("a browser that is too old is told so, with the versions that the docs name", async (t) => {
  const prepare = (page) => page.addInitScript(() => (CSS.supports = (condition) => !condition.includes(":has(")));
  const page = await open(t, "", { prepare });
  const notice = await page.getByRole("alert").filter({ hasText: "too old" }).innerText();
  await screenshot(page, "old-browser");
  const versions = notice.match(/Chrome.*\d/)[0];
  assert.ok((await readFile(new URL("../../docs/page.md", import.meta.url), "utf8")).includes(versions), versions);
  assert.equal(await (await open(t)).getByText("too old").count(), 0);
});
