// What every browser test shares. A test fails if its page logs an error, throws, or asks anything
// of another origin.
//
//   test("…", async (t) => {
//     const page = await open(t, "#example=SB&model=tso");
//     await step(page, "store", 0);
//   });

import assert from "node:assert/strict";
import { mkdir, readFile } from "node:fs/promises";
import { after, before } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "./server.js";

export const DESKTOP = { width: 1280, height: 720 };
export const PHONE = { width: 390, height: 844 };

let site;
let browser;

before(async () => {
  assert.ok(process.env.CHROMIUM, "run browser tests with ./x browser, which finds Chromium");
  site = await serve();
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
});

after(async () => {
  await browser?.close();
  site?.close();
});

/** The fragment that opens a program on a model. */
export function program(source, model = "tso") {
  return `#model=${model}&source=${encodeURIComponent(source)}`;
}

/**
 * Opens a fragment or a whole link in a fresh browser profile, and waits for the first search to end.
 * Options are Playwright's for a context, and: `settle: false` not to wait; `expected`, a pattern for
 * errors that the test provokes; `prepare(page)`, called before anything loads.
 */
export async function open(t, link = "", { settle = true, expected, prepare, ...options } = {}) {
  const context = await browser.newContext({ viewport: DESKTOP, reducedMotion: "reduce", serviceWorkers: "block", ...options });
  const { origin } = new URL(link, site.url);
  const problems = [];
  context.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  context.on("weberror", (error) => problems.push(String(error.error())));
  context.on("request", (request) => {
    const url = new URL(request.url());
    if (url.protocol !== "data:" && url.origin !== origin) problems.push(`a request to ${url}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems.filter((problem) => !expected?.test(problem)), []);
  });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  await prepare?.(page);
  await page.goto(new URL(link, site.url).href);
  if (settle) await settled(page);
  return page;
}

/** Waits until the search has ended, and gives the verdict's words. */
export async function settled(page) {
  return page.locator('[data-testid="verdict"]:not([data-state="running"])').innerText();
}

/** The enabled steps whose label matches, of one thread or of all. */
export function steps(page, label = "", thread = undefined) {
  const ofThread = thread === undefined ? "" : `[data-thread="${thread}"]`;
  return page.locator(`[data-testid="step"]${ofThread}`, { hasText: label });
}

/** Takes the first such step, and waits until the page shows it. */
export async function step(page, label, thread = undefined) {
  const from = await position(page);
  await steps(page, label, thread).first().click();
  await page.locator(`[data-testid="timeline"]:not([data-position="${from}"])`).waitFor({ state: "attached" });
}

/** How many steps of the run have been taken. */
export async function position(page) {
  // On a slow machine Yew puts a change off until its next timer.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 20)));
  return Number(await page.getByTestId("timeline").getAttribute("data-position"));
}

/** The sentence about the latest step. */
export function narration(page) {
  return page.getByTestId("narration").innerText();
}

/** The final states that are listed, each as its values with spaces between: "0 1". */
export async function outcomes(page) {
  await settled(page);
  await page.locator('.outcomes[aria-busy="false"]').waitFor();
  return page.getByTestId("outcome").evaluateAll((rows) => rows.map((row) => row.dataset.values));
}

/** Waits for the run to end, and gives its final state in the same form. */
export function finalState(page) {
  return page.getByTestId("final-state").getAttribute("data-values");
}

export async function chooseExample(page, name) {
  await page.getByRole("button", { name: /^Example/ }).click();
  await page.getByRole("searchbox").fill(name);
  await page.keyboard.press("Enter");
}

export async function chooseModel(page, name) {
  await page.getByLabel("Model", { exact: true }).selectOption(name);
}

/** Waits for CodeMirror, and gives it. */
export async function editor(page) {
  const content = page.locator(".cm-content");
  await content.waitFor();
  return content;
}

/** Replaces the program, as a person would who pasted over it. */
export async function replaceProgram(page, source) {
  await (await editor(page)).click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(source);
}

/** Presses Share, and gives the link. */
export async function share(page) {
  await page.getByRole("button", { name: "Share" }).click();
  const link = await page.getByLabel("Link", { exact: true }).inputValue();
  await page.keyboard.press("Escape");
  return link;
}

/** Saves a picture to look at, as target/screenshots/NAME.png. */
export async function screenshot(page, name, options = {}) {
  await mkdir("target/screenshots", { recursive: true });
  await page.screenshot({ path: `target/screenshots/${name}.png`, animations: "disabled", ...options });
}

/** Waits until the verdict says something, and gives all its words. */
export function verdict(page, text) {
  return page.getByTestId("verdict").filter({ hasText: text }).innerText();
}

/** Presses a button that saves a file, and gives the file's name and bytes. */
export async function save(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name, exact: true }).click()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

/** Drops a file on the editor, or pastes it there. */
export async function giveFile(page, how, name, contents) {
  const deliver = (target, [how, name, bytes]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([new Uint8Array(bytes)], name));
    const options = { bubbles: true, cancelable: true, dataTransfer: transfer, clipboardData: transfer };
    target.dispatchEvent(how === "drop" ? new DragEvent(how, options) : new ClipboardEvent(how, options));
  };
  await (await editor(page)).evaluate(deliver, [how, name, [...Buffer.from(contents)]]);
}
