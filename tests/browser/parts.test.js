import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { chooseModel, editor, giveFile, open, outcomes, position, program, replaceProgram, screenshot, settled, share, step } from "./support/index.js";
import { judged, press } from "./support/teaching.js";
import { firstLoad, isSplit } from "./support/weight.js";

const FIRST_LOAD_LIMIT = 600_000;
const X86 = "X86 SB\n{ }\n P0 | P1 ;\n MOV [x],$1 | MOV [y],$1 ;\n MOV EAX,[y] | MOV EAX,[x] ;\nexists (0:EAX=0 /\\ 1:EAX=0)\n";
const whenSplit = { skip: !(await isSplit()) && "a --debug build is one module" };

/** Opens a link while a file cannot be fetched. `mend` lets it through again. */
async function without(t, file, link, fail = (route) => route.abort()) {
  let isBroken = true;
  const prepare = (page) => page.route(`**/${file}*`, (route) => (isBroken ? fail(route) : route.continue()));
  const page = await open(t, link, { prepare, settle: false, expected: /ERR_FAILED|404/ });
  const notice = page.getByRole("alert").filter({ hasText: "could not be loaded" });
  const retry = () => notice.getByRole("button", { name: "Try again" }).click();
  const mend = async () => {
    await notice.waitFor();
    isBroken = false;
    await retry();
  };
  return { page, notice, retry, mend };
}

/** What a visitor with an empty cache fetches for a link's verdict. */
async function weigh(page, link) {
  const fresh = await page.context().browser().newPage();
  const { names, bytes } = await firstLoad(fresh, page.url().split("#")[0], link);
  await fresh.close();
  return { bytes, later: names.flatMap((name) => name.match(/\/(\w+\.wasm|guide|lessons|qr)/)?.[1] ?? []).sort() };
}

test("the first verdict takes under 600 KB, and no part", whenSplit, async (t) => {
  const { bytes, later } = await weigh(await open(t), "");
  t.diagnostic(`${bytes} bytes`);
  assert.deepEqual(later, []);
  assert.ok(bytes < FIRST_LOAD_LIMIT, `${bytes} bytes`);
});

test("a link to a model of any family fetches that family alone", whenSplit, async (t) => {
  const page = await open(t);
  const firsts = page.getByLabel("Model", { exact: true }).locator("optgroup > option:first-child");
  const models = await firsts.evaluateAll((options) => options.map(({ value }) => value));
  const parts = new Set();
  for (const model of models) {
    const { bytes, later } = await weigh(page, `#example=SB&model=${model}`);
    t.diagnostic(`${model}: ${bytes} bytes`);
    assert.ok(later.length <= 1, `${model}: ${later}`);
    later.forEach((part) => parts.add(part));
  }
  assert.equal(parts.size, models.length - 1, "each family but that of SC is a part");
  const { bytes, later } = await weigh(page, program(X86));
  t.diagnostic(`an x86 file: ${bytes} bytes`);
  assert.deepEqual(later, ["herd.wasm"]);
});

test("a link whose machine does not come says so, and opens whole when tried again", whenSplit, async (t) => {
  const sender = await open(t, "#example=SB&model=womm");
  await step(sender, "");
  const link = await share(sender);

  const { page, notice, retry, mend } = await without(t, "womm.wasm", link);
  await notice.waitFor();
  await screenshot(page, "part-missing");
  assert.match(await page.getByRole("textbox", { name: "Program" }).inputValue(), /thread P0/);
  await Promise.all([page.waitForEvent("requestfailed"), retry()]);
  assert.equal(page.url(), link);
  await mend();
  assert.deepEqual(await outcomes(page), await outcomes(sender));
  assert.equal(await position(page), await position(sender));
});

test("text whose reader does not come is kept, and so is what is chosen meanwhile", whenSplit, async (t) => {
  const { page, notice, mend } = await without(t, "herd.wasm", "#example=MP&model=pso");
  await replaceProgram(page, X86);
  await notice.waitFor();
  await chooseModel(page, "sc");
  await mend();
  assert.deepEqual(await outcomes(page), ["0 1", "1 0", "1 1"]);
  assert.match(await (await editor(page)).innerText(), /^X86 SB/);
});

test("a model file waits for its reader, dropped or in a link", whenSplit, async (t) => {
  const file = await readFile(new URL("../../crates/syntax/tests/fixtures/rules.toml", import.meta.url), "utf8");
  const name = file.match(/^name = "(.*)"/m)[1];
  const dropping = await without(t, "toml.wasm", "");
  await giveFile(dropping.page, "drop", "mine.toml", file);
  assert.match(await dropping.notice.innerText(), /mine.toml.*not opened/);

  const sender = await open(t, `#example=MP&model=${encodeURIComponent(file)}`);
  const { page, mend } = await without(t, "toml.wasm", await share(sender));
  await mend();
  assert.deepEqual(await outcomes(page), await outcomes(sender));
  assert.equal(await page.locator(".picker.model .name").innerText(), name);
});

test("another model can be chosen in place of one that does not come", whenSplit, async (t) => {
  const { page, notice } = await without(t, "promising.wasm", "#example=SB&model=armv8");
  await notice.waitFor();
  await chooseModel(page, "tso");
  assert.match(await settled(page), /Allowed on TSO/);
  assert.equal(await notice.count(), 0);
});

test("a tab whose part is gone from the server leaves the verdict standing", whenSplit, async (t) => {
  const gone = (route) => route.fulfill({ status: 404 });
  const { page, notice, mend } = await without(t, "analyses.wasm", "#example=SB&model=tso&view=fix", gone);
  assert.match(await notice.innerText(), /answered 404.*updated/);
  assert.match(await settled(page), /Allowed on TSO/);
  await mend();
  assert.match(await page.locator('[data-testid="fix"][aria-busy="false"]').innerText(), /fence/);
});

test("a host that answers every address with its home page is survived", whenSplit, async (t) => {
  const home = (route) => route.fulfill({ contentType: "text/html", body: "<!doctype html>" });
  const { page, mend } = await without(t, "analyses.wasm", "#example=SB&model=tso&exercise=predict", home);
  await mend();
  await judged(page);
  assert.equal(await page.locator(".choices li").count(), 4);
});

test("the editor, the lessons and the QR code can each be tried again", async (t) => {
  const editing = await without(t, "editor.js", "");
  await editing.notice.waitFor();
  await screenshot(editing.page, "editor-missing");
  await editing.mend();
  assert.match(await (await editor(editing.page)).innerText(), /thread P0/);

  const reading = await without(t, "guide.js", "#lesson=");
  await reading.mend();
  await reading.page.getByRole("link", { name: "WOMM and pomsets" }).waitFor();

  const sharing = await without(t, "qr.js", "");
  await press(sharing.page, "Share");
  await sharing.mend();
  await sharing.page.getByAltText("QR code").waitFor();
});

test("code that forgets to wait for its part still gets it", whenSplit, async (t) => {
  const source = await readFile(new URL("../../web/js/parts.js", import.meta.url), "utf8");
  const body = source.replace("export function isPartMissing", "const never = () => false;\nexport { never as isPartMissing };\nfunction isPartMissing");
  const prepare = (page) => page.route("**/parts.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
  const page = await open(t, "", { prepare, expected: /"promising" was used before it was loaded/ });
  await Promise.all([page.waitForEvent("console"), chooseModel(page, "armv8")]);
  await page.getByTestId("verdict").getByText("Allowed on ARMv8").waitFor();
});
