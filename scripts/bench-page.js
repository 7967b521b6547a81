// Measures the page in dist/ while it searches a program with 65,536 final states, lists them and plays a run:
//
//   CHROMIUM=$(command -v chromium) node scripts/bench-page.js
//
// Tasks are timed in the thread's own CPU time, so that a busy machine changes the figure less.

import { chromium } from "playwright-core";
import { serve } from "../tests/browser/support/server.js";

// Each of four readers may see any of sixteen values.
const stores = Array.from({ length: 15 }, (_, index) => `x = ${index + 1}`);
const readers = [1, 2, 3, 4].map((index) => `thread R${index} { r${index} = x }`);
const PROGRAM = [`thread W { ${stores.join("; ")} }`, ...readers, "observe r1, r2, r3, r4"].join("\n");

const site = await serve();
const args = ["--disable-gpu", "--disable-background-networking"];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
page.setDefaultTimeout(600_000);

/**
 * Prints how long an action took, and its longest task on the page's thread.
 * @param {string} title
 * @param {() => Promise<unknown>} action
 */
async function measure(title, action) {
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline", "__metadata"] });
  const started = performance.now();
  await action();
  const seconds = (performance.now() - started) / 1000;
  /** @type {{ name: string, tid: number, tdur?: number, args: { name?: string } }[]} */
  const events = JSON.parse((await browser.stopTracing()).toString()).traceEvents;
  const threads = events.filter(({ args }) => args?.name === "CrRendererMain").map(({ tid }) => tid);
  const tasks = events.filter(({ name, tid }) => name === "RunTask" && threads.includes(tid));
  const longest = tasks.reduce((most, { tdur = 0 }) => Math.max(most, tdur), 0) / 1000;
  console.log(`${title.padEnd(28)} ${seconds.toFixed(2)} s, longest of ${tasks.length} tasks ${longest.toFixed(1)} ms`);
}

const listed = () => page.locator('.outcomes[aria-busy="false"]').waitFor();
/** @param {string} name */
const press = (name) => page.getByRole("button", { name }).first().click();

await page.goto(site.url);
await page.getByLabel("Model", { exact: true }).selectOption("sc");
await page.locator(".cm-content").click();
await page.keyboard.press("ControlOrMeta+A");
await measure("paste the program", () => page.keyboard.insertText(PROGRAM));
await measure("search and list", async () => {
  await page.getByRole("button", { name: /All ?65,536/ }).waitFor();
  await page.locator('[data-testid="verdict"][data-state="complete"]').waitFor();
  await listed();
});
await measure("turn to the last page", () => press("Last page").then(listed));
await measure("play a run", () => press("Show me").then(() => page.getByTestId("final-state").waitFor()));

await browser.close();
site.close();
