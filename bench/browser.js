// The page's figures, as a person meets them: from the change of address to the answer on screen.

import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { serve } from "../tests/browser/support/server.js";
import { firstLoad } from "../tests/browser/support/weight.js";
import { FENCEPOST, RUNS, duration, inTurn, median, quantile, ratio, row, table, timeOnce } from "./measure.js";
import { familyFile } from "./native.js";
import { tasks } from "./tasks.js";

/** @typedef {import("playwright-core").Page} Page */

const VERDICT = '[data-testid="verdict"]:not([data-state="running"])';
const REPAIR = '[data-testid="fix"][aria-busy="false"]';
const BLANK = `#source=${encodeURIComponent("thread P0 { }")}`;

/** Marks the moment at which the page hands the worker a search. It runs in the page. */
function markSearches() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (/** @type {unknown} */ message) {
    if (message instanceof Uint8Array && new TextDecoder().decode(message.subarray(0, 16)).includes("explore")) performance.mark("search");
    postMessage.call(this, message);
  };
}

/**
 * Goes to a fragment, and waits for an element to go and to come back.
 * @param {Page} page
 * @param {string} fragment
 * @param {string} selector
 * @returns {Promise<{ seconds: number, searching: number, state?: string }>} Seconds in all, and since the search began.
 */
function visit(page, fragment, selector = VERDICT) {
  return page.evaluate(
    ([fragment, selector]) =>
      new Promise((resolve) => {
        let hasGone = false;
        const changes = new MutationObserver(() => {
          const element = document.querySelector(selector);
          hasGone ||= !element;
          const state = element?.getAttribute("data-state") ?? undefined;
          if (!element || !(hasGone || state === "error")) return;
          const since = (/** @type {number} */ moment) => (performance.now() - moment) / 1000;
          const [seconds, searching] = [since(start), since(performance.getEntriesByName("search").at(-1)?.startTime ?? start)];
          changes.disconnect();
          // The next visit starts once this answer has been painted.
          requestAnimationFrame(() => setTimeout(() => resolve({ seconds, searching, state })));
        });
        changes.observe(document.body, { subtree: true, childList: true, attributes: true });
        const start = performance.now();
        location.hash = fragment;
      }),
    [fragment, selector],
  );
}

/**
 * @param {Page} page
 * @param {string} fragment
 * @param {string} selector
 */
async function visitAndLeave(page, fragment, selector = VERDICT) {
  const timing = await visit(page, fragment, selector);
  await visit(page, BLANK);
  return timing;
}

/** @param {Page} page */
async function searches(page) {
  table("program, on tso", "native", "in Chromium's worker", "ratio");
  for (const name of ["ring-16", "iriw-12", "writers-7", "chain-10"]) {
    const file = familyFile(name);
    const fragment = `#model=tso&source=${encodeURIComponent(readFileSync(file, "utf8"))}`;
    const inChromium = async () => (await visitAndLeave(page, fragment)).searching;
    const [native, worker, slowdown] = await inTurn(() => timeOnce([FENCEPOST, "run", file]).wall, inChromium);
    row(name, duration(native), duration(worker), ratio(slowdown));
  }
}

/** @param {Page} page */
async function examples(page) {
  const names = (/** @type {string} */ command) => timeOnce([FENCEPOST, command]).output.trim().split("\n").map((line) => line.split(" ")[0]);
  const models = names("models");
  /** @type {{ name: string, seconds: number, searching: number, state?: string }[]} */
  const results = [];
  for (const example of names("examples")) {
    for (const model of models) {
      results.push({ name: `${example} on ${model}`, ...(await visit(page, `#example=${encodeURIComponent(example)}&model=${model}`)) });
    }
  }
  results.sort((one, other) => one.seconds - other.seconds);
  // A language's model refuses machine code, which is no search at all.
  const refused = results.filter(({ state }) => state === "error");
  const incomplete = results.filter(({ state }) => state !== "complete" && state !== "error");
  const slowest = results[results.length - 1];
  const ninthDecile = (/** @type {number[]} */ times) => duration(quantile(times, 0.9));
  const [searching, inAll] = [results.map((result) => result.searching), results.map((result) => result.seconds)].map(ninthDecile);
  table("examples × models", "refused", "not complete", "nine in ten within", "with loading and drawing", "slowest");
  row(results.length, refused.length, incomplete.map(({ name }) => name).join(", ") || "none", searching, inAll, `${duration(slowest.seconds)}: ${slowest.name}`);
}

/** @param {Page} page */
async function repairs(page) {
  table("fix, on pso", "in Chromium");
  for (const example of ["peterson", "chase-lev"]) {
    const times = [];
    for (let run = 0; run < RUNS; run++) times.push((await visitAndLeave(page, `#example=${example}&model=pso&view=fix`, REPAIR)).seconds);
    row(example, duration(median(times)));
  }
}

export async function browser() {
  const site = await serve();
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const instance = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
  try {
    table("first load, up to the first verdict", "gzipped");
    const { names, bytes } = await firstLoad(await instance.newPage(), site.url);
    row(`${names.length} files`, `${Math.round(bytes / 1000)} KB`);
    const page = await instance.newPage({ viewport: { width: 1280, height: 720 } });
    await page.addInitScript(markSearches);
    await page.goto(site.url + BLANK);
    await page.locator(".cm-content").waitFor();
    for (const part of [tasks, searches, repairs, examples]) await part(page);
  } finally {
    await instance.close();
    site.close();
  }
}
