// What the tests of lessons and exercises share.

import { readFile } from "node:fs/promises";
import { open, program, step } from "./index.js";

export const SB = await readFile(new URL("../../../crates/gallery/programs/SB.lit", import.meta.url), "utf8");

/** Opens a lesson by its own link, and waits for its first program. */
export async function openLesson(t, name, options) {
  const page = await open(t, `#lesson=${name}`, options);
  await page.locator(".guide-pane a[aria-current]").waitFor();
  return page;
}

/** Opens an exercise that is in no lesson, and waits until it is set. */
export async function openExercise(t, kind, { source = SB, model = "tso", fields = "", ...options } = {}) {
  const page = await open(t, `${program(source, model)}&exercise=${kind}${fields}`, { settle: false, ...options });
  await judged(page);
  return page;
}

export function judged(page) {
  return page.locator('.exercise[aria-busy="false"]').waitFor();
}

/** Waits for the exercise to say something, and gives all that it says. */
export function feedback(page, text) {
  return page.locator(".feedback").filter({ hasText: text }).innerText();
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/** Takes steps, each given as its label and its thread. */
export async function takeSteps(page, ...steps) {
  for (const [label, thread] of steps) await step(page, label, thread);
}

export const BOTH_ZERO = [["issue", 0], ["issue", 1], ["read", 0], ["read", 1], ["flush", 0], ["flush", 1]];
