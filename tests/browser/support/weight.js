import { readFile, stat } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { DIST } from "./server.js";

/** Whether this is an optimised build, whose module is cut into parts. A --debug build's is many times as large. */
export async function isSplit() {
  const module = (await readFile(new URL("index.html", DIST), "utf8")).match(/data-wasm="(.*?)"/)?.[1] ?? "";
  return (await stat(new URL(module, DIST))).size < 8_000_000;
}

/**
 * The files that the first verdict needs, and their size gzipped.
 * @param {import("playwright-core").Page} page A page that has loaded nothing yet.
 * @param {string} site
 */
export async function firstLoad(page, site, fragment = "") {
  /** @type {Set<string>} */
  const names = new Set();
  // Holding these back proves that the verdict does not need them.
  await page.route(/\/(editor|offline)\.js/, () => {});
  page.context().on("requestfinished", (request) => names.add(request.url().slice(site.length).split("#")[0] || "index.html"));
  await page.goto(site + fragment);
  await page.locator('[data-testid="verdict"][data-state="complete"]').waitFor();
  const files = await Promise.all([...names].map((name) => readFile(new URL(name, DIST))));
  return { names: [...names], bytes: files.reduce((sum, file) => sum + gzipSync(file).length, 0) };
}
