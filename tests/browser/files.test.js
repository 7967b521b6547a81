import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { chooseModel, editor, giveFile, open, outcomes, program, save, verdict } from "./support/index.js";
import { ARM_MESSAGE } from "./support/programs.js";

const choose = (page, name, contents) => page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(contents) });

test("a herd file is taken by drop, paste or Open however it was saved, and runs on its own model", async (t) => {
  const fromWindows = Buffer.from(`\ufeff${ARM_MESSAGE.replaceAll("\n", "\r\n")}`, "utf16le");
  for (const how of ["drop", "paste", "open"]) {
    const page = await open(t);
    await (how === "open" ? choose(page, "message.txt", fromWindows) : giveFile(page, how, "message.txt", fromWindows));
    await verdict(page, "Allowed on ARMv8");
    assert.deepEqual(await outcomes(page), ["0 0", "0 7", "7 0", "7 7"]);
    assert.match(await page.locator(".drawing").innerText(), /LDR W1,\[X2\]/);
  }
});

test("a file that is binary, empty or too large is refused, and the program stays", async (t) => {
  const page = await open(t);
  for (const [contents, cause] of [[[0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 3], "binary"], ["", "empty"], ["x".repeat(3_000_000), "limit"]]) {
    await choose(page, "a.lit", contents);
    await page.getByRole("alert").getByText(new RegExp(`“a.lit” was not opened.*${cause}`)).waitFor();
  }
  assert.match(await (await editor(page)).innerText(), /name SB/);
});

test("a model file becomes the model", async (t) => {
  const page = await open(t, "#example=MP&model=tso");
  await giveFile(page, "drop", "pso.toml", await readFile("crates/syntax/models/pso.toml"));
  await verdict(page, "Allowed on PSO");
});

test("an exported .litmus file opens again with the same outcomes", async (t) => {
  const page = await open(t);
  const expected = await outcomes(page);
  await page.getByRole("button", { name: "Export" }).click();
  const { name, bytes } = await save(page, "Save RISCV");
  assert.equal(name, "SB.RISCV.litmus");
  await page.keyboard.press("Escape");
  await giveFile(page, "drop", name, bytes);
  await verdict(page, "Allowed on RVWMO");
  assert.deepEqual(await outcomes(page), expected);
});

test("a program with a loop and orderings is saved as a C test, which opens on cpp20", async (t) => {
  const writer = "thread P0 { data = 1; store(flag, 1, release) }";
  const reader = "thread P1 { while load(flag, acquire) == 0 { }; r1 = data }";
  const page = await open(t, program(`name MP\ninit plain data = 0\n${writer}\n${reader}\nexists r1 == 0`, "cpp20"));
  const expected = await outcomes(page);
  await page.getByRole("button", { name: "Export" }).click();
  const { name, bytes } = await save(page, "Save C");
  assert.equal(name, "MP.C.litmus");
  assert.match(bytes.toString(), /atomic_store_explicit\(flag, 1, memory_order_release\);/);
  await page.keyboard.press("Escape");
  await giveFile(page, "drop", name, bytes);
  await verdict(page, "Forbidden on C++20");
  assert.deepEqual(await outcomes(page), expected);
});

test("what cannot be exported is refused by line", async (t) => {
  const page = await open(t, program("thread P0 { x = 1 }\nthread P1 {\n  while x == 0 { }\n}"));
  await page.getByRole("button", { name: "Export" }).click();
  await page.getByRole("dialog").getByText("AArch64", { exact: true }).waitFor();
  assert.match(await page.getByRole("dialog").innerText(), /AArch64\s+Line 3: /);
  assert.equal(await page.getByRole("button", { name: "Save AArch64" }).count(), 0);
});

test("a model's refusal is an error on its line, which another model does not have", async (t) => {
  const lines = ["AArch64 Nested", "{ 0:X1=x; 0:X2=y; }", "P0;", "LDXR W0,[X1];", "SWP W3,W4,[X2];", "STXR W5,W0,[X1];", "exists (0:X5=0)"];
  const page = await open(t, program(lines.join("\n"), "armv8"));
  assert.match(await verdict(page, "cannot be run"), /Line 5.*load-exclusive/);
  await chooseModel(page, "sc");
  await verdict(page, "on SC");
});
