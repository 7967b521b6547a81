// The lessons in the page. crates/answers/tests/lessons.rs checks what they claim.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { editor, open, outcomes, program, verdict } from "./support/index.js";
import { BOTH_ZERO, feedback, judged, openLesson, press, takeSteps } from "./support/teaching.js";

const KEY = "fencepost.progress";

function withProgress(text) {
  return { prepare: (page) => page.addInitScript(([key, text]) => localStorage.getItem(key) ?? localStorage.setItem(key, text), [KEY, text]) };
}

async function progress(page) {
  await page.locator(".contents").waitFor();
  return page.locator(".contents .badge").allInnerTexts();
}

async function solveOne(page) {
  await page.getByRole("link", { name: "Start: Reach it by hand" }).press("Enter");
  await judged(page);
  await takeSteps(page, ...BOTH_ZERO);
  return feedback(page, "Right.");
}

test("each lesson leads to the next, opens the tabs that it names, and has exercises that can be set", async (t) => {
  const page = await openLesson(t, "interleaving");
  for (let number = 1; number <= 10; number++) {
    await page.getByText(`Lesson ${number} of 10`).waitFor();
    await page.locator(".guide-pane a[aria-current]").waitFor();
    for (const link of await page.locator('.guide-pane a[href*="view="]').all()) {
      await link.click();
      await page.locator('#tab-outcomes[aria-selected="false"]').waitFor();
      await page.getByRole("tab", { name: "Outcomes" }).click();
    }
    const starts = await page.getByRole("link", { name: "Start" }).all();
    assert.ok(starts.length >= 2);
    for (const start of starts) {
      await start.click();
      await judged(page);
      assert.deepEqual(await page.locator(".feedback, .notice").allInnerTexts(), [], `lesson ${number}`);
      await press(page, "Back to the lesson");
    }
    if (number < 10) await page.getByRole("link", { name: "Next:" }).click();
  }
});

test("a lesson's programs and claims open on the machine, and can be edited", async (t) => {
  const page = await openLesson(t, "store-buffers");
  await verdict(page, "Allowed on TSO");
  await page.getByRole("link", { name: "SC has three" }).click();
  await verdict(page, "on SC");
  assert.equal((await outcomes(page)).length, 3);
  await press(page, "Edit program");
  assert.match(await (await editor(page)).innerText(), /name SB/);
});

test("opening the lessons keeps the person's program, and Back returns to it", async (t) => {
  const page = await open(t, program("thread Mine { r1 = 41 }"));
  await press(page, "Lessons");
  await page.getByRole("link", { name: "Fences" }).click();
  await verdict(page, "on TSO");
  await page.locator(".guide-pane a[aria-current]").waitFor();
  await page.goBack();
  await page.locator(".contents").waitFor();
  await press(page, "Close");
  assert.deepEqual(await outcomes(page), ["41"]);
});

test("an unknown lesson says so, above the list", async (t) => {
  const page = await open(t, "#lesson=../nothing");
  await feedback(page, "There is no lesson called “../nothing”");
});

test("progress outlives a reload, and the focus returns to the exercise's card", async (t) => {
  const page = await openLesson(t, "store-buffers");
  await solveOne(page);
  await press(page, "Back to the lesson");
  await page.locator(".task.solved a:focus").waitFor();
  await page.reload();
  await press(page, "‹ All lessons");
  assert.deepEqual(await progress(page), ["1 of 3 solved"]);
});

test("progress in version 1 opens for ever", async (t) => {
  const page = await open(t, "#lesson", withProgress(await readFile(new URL("fixtures/progress-1.json", import.meta.url), "utf8")));
  assert.deepEqual(await progress(page), ["3 of 3 solved", "1 of 3 solved"]);
});

test("damaged progress is started afresh, and a newer version's is left alone", async (t) => {
  const newer = '{"version":2,"solved":"differently"}';
  for (const text of ['{"version":1,"solved":{"store-buffers":7', newer]) {
    const page = await openLesson(t, "store-buffers", withProgress(text));
    assert.equal((await solveOne(page)).includes("not keeping your progress"), text === newer);
    const expected = text === newer ? newer : '{"version":1,"solved":{"store-buffers":["both-zero"]}}';
    assert.equal(await page.evaluate((key) => localStorage.getItem(key), KEY), expected);
  }
});
