import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { finalState, open, outcomes, replaceProgram } from "./support/index.js";
import { BOTH_ZERO, SB, feedback, judged, openExercise, press, takeSteps } from "./support/teaching.js";

async function tick(page, ...states) {
  for (const state of states) await page.getByLabel(state).check();
  await press(page, "Check");
}

async function endOfRun(page) {
  await page.getByRole("button", { name: "Pause" }).waitFor();
  await page.keyboard.press("End");
  return finalState(page);
}

test("a prediction hides the outcomes, and a state left out gets its run", async (t) => {
  const page = await openExercise(t, "predict");
  assert.equal(await page.locator('[data-testid="verdict"], [data-testid="outcome"]').count(), 0);
  await tick(page, "r1=0 r2=1", "r1=1 r2=0", "r1=1 r2=1");
  await feedback(page, "You left out r1=0 r2=0");
  await press(page, "Show that run");
  assert.equal(await endOfRun(page), "0 0");

  await press(page, "Start again");
  await tick(page, "r1=0 r2=0", "r1=0 r2=1", "r1=1 r2=0", "r1=1 r2=1");
  await feedback(page, "Right.");
  await press(page, "Leave the exercise");
  assert.equal((await outcomes(page)).length, 4);
});

test("the same ticks are wrong on another model", async (t) => {
  const page = await openExercise(t, "predict", { model: "sc" });
  await tick(page, "r1=0 r2=0", "r1=0 r2=1", "r1=1 r2=0", "r1=1 r2=1");
  assert.match(await feedback(page, "Not yet."), /No run ends in r1=0 r2=0/);
});

test("a run that misses is told where, and only the student's own run counts", async (t) => {
  const page = await openExercise(t, "reach");
  await takeSteps(page, ["issue", 0], ["flush", 0], ["read", 0], ["issue", 1], ["flush", 1], ["read", 1]);
  assert.match(await feedback(page, "Not yet."), /ends in r1=0 r2=1\. Step 2 put the goal out of reach/);
  await press(page, "Show how your run could have gone on");
  assert.equal(await endOfRun(page), "0 0");
  await feedback(page, "the engine's answer");

  await press(page, "Start again");
  await takeSteps(page, ...BOTH_ZERO);
  await feedback(page, "Right.");
});

test("fences must work and be the fewest, and the attempt outlives a reload", async (t) => {
  const page = await openExercise(t, "fence");
  const check = async (source, text) => {
    await replaceProgram(page, source);
    await press(page, "Check");
    return feedback(page, text);
  };
  await check(SB.replace("r1 = y", "fence; r1 = y"), "With 1 fence added, a run still ends in r1=0 r2=0");
  await press(page, "Show that run");
  assert.equal(await endOfRun(page), "0 0");
  await check(SB.replace(/r\d = /g, "fence; fence; $&"), "Your 4 fences forbid it, but 2 would do");
  await check(SB.replace("r2 == 0", "r2 == 5"), "Add only fences");
  await check(SB.replace("r1 = y", "fence(; r1 = y"), "cannot be run");
  await check(SB.replace(/r\d = /g, "fence(w, r); $&"), "Right.");
  await page.waitForFunction(() => location.hash.startsWith("#v="));
  await page.reload();
  await judged(page);
  await press(page, "Check");
  await feedback(page, "Right. It takes 2 fences");
});

test("a lecturer shares a program as an exercise, whose caption stays text", async (t) => {
  const caption = '<img src=x id="injected"> **Week 3** & `more` #1';
  const page = await open(t, "#example=x86-SB");
  await press(page, "Share");
  await press(page, "Fewest fences");
  await page.getByLabel("Caption").fill(caption);
  await page.getByTestId("share-note").filter({ hasText: "which the engine marks" }).waitFor();
  const student = await open(t, await page.getByLabel("Link", { exact: true }).inputValue(), { settle: false });
  await judged(student);
  assert.equal(await student.locator(".caption").innerText(), caption);
  assert.equal(await student.locator(".caption *").count(), 0);
  await press(student, "Check");
  await feedback(student, "With 0 fences added");
  const source = await readFile(new URL("../../crates/gallery/programs/x86-SB.litmus", import.meta.url), "utf8");
  await replaceProgram(student, source.replace(/^ *MOV E/m, " MFENCE | MFENCE ;\n$&"));
  await press(student, "Check");
  await feedback(student, "Right.");
});

test("an exercise that has no answer says so, to the lecturer and to the student", async (t) => {
  const page = await open(t, "#example=SB&model=sc");
  await press(page, "Share");
  await press(page, "Reach by hand");
  await page.getByTestId("share-note").filter({ hasText: "nothing to reach" }).waitFor();
  await feedback(await openExercise(t, "fence", { model: "womm" }), "No fences");
  await feedback(await openExercise(t, "predict", { source: "thread {" }), "cannot be run");
  const unknown = await open(t, "#example=SB&exercise=essay");
  assert.match(await unknown.getByRole("alert").innerText(), /“essay”, which does not exist/);
});
