// The longest task on the page's thread, with 65,536 final states. Tasks are timed in the thread's
// own CPU time, so that a busy machine changes the figure less.

import { ring } from "../tests/browser/support/programs.js";
import { duration, row, table } from "./measure.js";

/** @typedef {import("playwright-core").Page} Page */

/**
 * @param {Page} page
 * @param {string} title
 * @param {() => Promise<unknown>} action
 */
async function measure(page, title, action) {
  const browser = /** @type {import("playwright-core").Browser} */ (page.context().browser());
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline", "__metadata"] });
  await action();
  /** @type {{ name: string, tid: number, tdur?: number, args: { name?: string } }[]} */
  const events = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const threads = events.filter(({ args }) => args?.name === "CrRendererMain").map(({ tid }) => tid);
  const tasks = events.filter(({ name, tid }) => name === "RunTask" && threads.includes(tid));
  row(title, duration(tasks.reduce((most, { tdur = 0 }) => Math.max(most, tdur), 0) / 1e6));
}

/** @param {Page} page */
export async function tasks(page) {
  const listed = () => page.locator('.outcomes[aria-busy="false"]').waitFor();
  const press = (/** @type {string} */ name) => page.getByRole("button", { name }).first().click();
  table("the page, with 65,536 final states", "longest task");
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.context().grantPermissions(["clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), ring(16));
  await measure(page, "paste the sixteen threads", () => page.keyboard.press("ControlOrMeta+V"));
  await measure(page, "search and list", async () => {
    await page.getByRole("button", { name: "All 65,536" }).waitFor();
    await page.locator('[data-testid="verdict"][data-state="complete"]').waitFor();
    await listed();
  });
  await measure(page, "turn to the last page", () => press("Last page").then(listed));
  await measure(page, "play a run", () => press("Show me").then(() => page.getByTestId("final-state").waitFor()));
}
