// Programs as students and textbooks write them, with the warnings and fixes beside the verdict.

import assert from "node:assert/strict";
import { test } from "node:test";
import { editor, open, outcomes, PHONE, program, replaceProgram, screenshot, verdict } from "./support/index.js";

const COUNTER = `Initially stock = 5

Thread 1           Thread 2
reg1 = stock       reg1 = stock
reg1 = reg1 + 2    reg1 = reg1 - 1
stock = reg1       stock = reg1

exists stock = 5`;

test("a scratch name is shared until one click makes it a register", async (t) => {
  const page = await open(t, program(COUNTER, "sc"));
  const text = await editor(page);
  assert.ok((await outcomes(page)).includes("5"));
  assert.match(await page.getByTestId("warning").innerText(), /Line 4: “reg1” is one shared location/);
  assert.deepEqual(await text.locator(".thread-1").allInnerTexts(), ["Thread 2"]);
  await screenshot(page, "scratch-name");

  await page.getByRole("button", { name: "Add “let” to “reg1”" }).click();
  await page.getByTestId("warning").waitFor({ state: "detached" });
  await text.getByText(/let reg1 = stock +let reg1 = stock/).waitFor();
  await page.locator('[data-testid="outcome"][data-values="5"]').waitFor({ state: "detached" });
  assert.deepEqual(await outcomes(page), ["4", "6", "7"]);

  await text.click();
  await page.keyboard.press("ControlOrMeta+Z");
  await page.getByTestId("warning").waitFor();
});

test("C's loops and print run from a fenced paste", async (t) => {
  const source = "```c\nP1:\n  for (int i = 0; i < 1; i++) D = 7;\n  ready = 1;\nP2:\n  while (!ready);\n  if (ready) r1 = 1; else r1 = 2;\n  print(D);\nobserve r1\n```";
  const page = await open(t, program(source, "pso"));
  assert.deepEqual(await outcomes(page), ["0 1", "7 1"]);
  await editor(page);
  await screenshot(page, "textbook-forms");
});

test("a mistake in a column is marked in place, and its hint is a button", async (t) => {
  const page = await open(t, "", { viewport: PHONE });
  await replaceProgram(page, "P1       P2\nn = 1    r1 <- n");
  assert.match(await verdict(page, "cannot be run"), /Line 2, column 13/);
  assert.deepEqual(await (await editor(page)).locator(".error:not(.note)").allInnerTexts(), ["<-"]);
  await screenshot(page, "column-error");
  await page.getByRole("button", { name: "Write “=”" }).click();
  await page.locator('[data-testid="verdict"][data-state="complete"]').waitFor();
  assert.match(await (await editor(page)).innerText(), /r1 = n/);
});

test("a link says which of its parameters mean nothing, and an edited model that it is edited", async (t) => {
  const page = await open(t, "#example=SB&modle=sc");
  await page.getByText("“modle” is no parameter of a link").waitFor();
  const edited = encodeURIComponent('name = "tso"\nbase = "sc"');
  assert.match(await verdict(await open(t, `#example=SB&model=${edited}`), "TSO"), /edited TSO/);
});
