// The main flow, which must pass in every browser and on every size of screen. It uses only what the
// pages of Playwright and Puppeteer have in common.

import assert from "node:assert/strict";

const BOTH_ZERO = [["P0", "issue"], ["P1", "issue"], ["P0", "read 0"], ["P1", "read 0"], ["P0", "flush"], ["P1", "flush"]];

const at = (page, position) => page.waitForSelector(`[data-testid="timeline"][data-position="${position}"]`);
const narration = (page) => page.$eval('[data-testid="narration"]', (element) => element.textContent);

async function verdict(page) {
  await page.waitForSelector('[data-testid="verdict"][data-state="complete"]');
  return page.$eval('[data-testid="verdict"] h2', (element) => element.textContent);
}

async function finalState(page) {
  await page.waitForSelector('[data-testid="final-state"]');
  return page.$eval('[data-testid="final-state"]', (element) => element.dataset.values);
}

/**
 * Steps store buffering by hand to r1=0 r2=0, shares an earlier step, reopens it, and switches to sc.
 * `open(link)` gives a fresh page, `press(page, selector)` clicks or taps, `select(page, selector, value)`
 * chooses from a menu, and `look(page)` sees the shared step.
 */
export async function mainFlow({ open, press, select, look }) {
  const page = await open("");
  assert.equal(await verdict(page), "Allowed on TSO");
  for (const [index, [thread, label]] of BOTH_ZERO.entries()) {
    await press(page, `[data-testid="step"][aria-label^="${thread}: ${label}"]`);
    await at(page, index + 1);
  }
  assert.equal(await finalState(page), "0 0");

  await press(page, '[aria-label="Undo"]');
  await at(page, 5);
  const sentence = await narration(page);
  await press(page, ".share-button");
  await page.waitForSelector('[aria-label="Link"]');
  const reopened = await open(await page.$eval('[aria-label="Link"]', (field) => field.value));
  await at(reopened, 5);
  assert.equal(await narration(reopened), sentence);
  assert.equal(await verdict(reopened), "Allowed on TSO");
  await reopened.waitForSelector(".cm-content");
  await look(reopened);
  await press(reopened, '[aria-label="Redo"]');
  assert.equal(await finalState(reopened), "0 0");

  await select(reopened, 'select[aria-label="Model"]', "sc");
  await reopened.waitForSelector(".verdict.good");
  assert.equal(await verdict(reopened), "Forbidden on SC");
  await reopened.waitForSelector('.outcomes[aria-busy="false"]:not(:has([data-values="0 0"]))');
  const outcomes = await reopened.$$eval('[data-testid="outcome"]', (rows) => rows.map((row) => row.dataset.values));
  assert.deepEqual(outcomes, ["0 1", "1 0", "1 1"]);
}
