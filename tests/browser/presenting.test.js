import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import { finalState, narration, open, position, program, step, verdict } from "./support/index.js";
import { press } from "./support/teaching.js";

async function advance(page, key) {
  const from = await position(page);
  await page.keyboard.press(key);
  await page.locator(`[data-testid="timeline"]:not([data-position="${from}"])`).waitFor();
}

test("a clicker alone plays the surprise, and then reveals the outcomes", async (t) => {
  const page = await open(t);
  await press(page, "Present");
  await page.locator('[data-testid="timeline"]:not([data-length="0"])').waitFor();
  assert.equal(await page.locator(".program").isVisible(), false);
  assert.ok(await page.getByTestId("narration").evaluate((words) => parseFloat(getComputedStyle(words).fontSize) >= 24));
  await advance(page, "PageDown");
  const first = await narration(page);
  await advance(page, "ArrowRight");
  await advance(page, "PageUp");
  assert.equal(await narration(page), first);
  while ((await page.getByTestId("final-state").count()) === 0) await advance(page, "PageDown");
  assert.equal(await finalState(page), "0 0");
  assert.equal(await page.locator('[data-testid="verdict"], [data-testid="outcome"]').count(), 0);

  await page.keyboard.press("PageDown");
  await verdict(page, "Allowed on TSO");
  await page.getByTestId("outcome").nth(3).waitFor();
  await page.keyboard.press("o");
  await page.getByTestId("verdict").waitFor({ state: "detached" });
  await page.keyboard.press("Escape");
  await page.locator(".present-button:focus").waitFor();
});

test("every family's machine stays in sight throughout a talk", async (t) => {
  for (const model of ["pc", "womm", "cache-update", "parts-rmo", "armv8"]) {
    const page = await open(t, `#example=SB&model=${model}&mode=present`, { settle: false });
    await page.locator('[data-testid="timeline"]:not([data-length="0"])').waitFor();
    while ((await page.getByTestId("final-state").count()) === 0) await advance(page, "PageDown");
    const excess = await page.locator(".stage").evaluate((stage) => [stage.scrollWidth - stage.clientWidth, stage.scrollHeight - stage.clientHeight]);
    assert.deepEqual(excess, [0, 0], model);
  }
});

test("the QR code reads as the link, and a link too long for one says so", async (t) => {
  const page = await open(t);
  await step(page, "issue");
  await press(page, "Share");
  const { pixels, size } = await page.getByAltText("QR code").evaluate(async (image) => {
    await image.decode();
    const size = image.naturalWidth;
    const context = new OffscreenCanvas(size, size).getContext("2d");
    context.drawImage(image, 0, 0);
    return { size, pixels: [...context.getImageData(0, 0, size, size).data] };
  });
  assert.equal(jsQR(Uint8ClampedArray.from(pixels), size, size).data, await page.getByLabel("Link", { exact: true }).inputValue());

  const noise = Array.from({ length: 1500 }, (_, index) => (Math.imul(index, 2654435761) >>> 0).toString(36)).join("");
  const long = await open(t, program(`thread P0 { x = 1 } // ${noise}`));
  await press(long, "Share");
  await long.getByText("too long for a QR code").waitFor();
});

test("the iframe snippet opens a compact view at the same step", async (t) => {
  const page = await open(t, "#example=MP&model=pso");
  await step(page, "issue");
  await press(page, "Share");
  const snippet = await page.getByLabel("Embed in a page", { exact: true }).inputValue();
  const notes = await page.context().newPage();
  const address = new URL("/notes.html", page.url()).href;
  await notes.route(address, (route) => route.fulfill({ contentType: "text/html", body: `<link rel="icon" href="data:,"><h1>Notes</h1>${snippet}` }));
  await notes.goto(address);
  const frame = await (await notes.locator("iframe").elementHandle()).contentFrame();
  await verdict(frame, "Allowed on PSO");
  assert.equal(await position(frame), 1);
  await step(frame, "flush");
  assert.equal(await frame.locator(".program").isVisible(), false);
  const [whole] = await Promise.all([notes.context().waitForEvent("page"), frame.getByRole("link", { name: "Open in Fencepost" }).click()]);
  await whole.getByRole("tab", { name: "Graph" }).waitFor();
  assert.equal(await position(whole), 2);
});

test("the gallery is searched by words and by model, from the keyboard", async (t) => {
  const page = await open(t);
  await page.getByRole("button", { name: /^Example/ }).press("Enter");
  const names = () => page.locator(".shelves b").allInnerTexts();
  assert.ok((await names()).length >= 60);
  await page.keyboard.type("PETERSON fences");
  assert.deepEqual(await names(), ["peterson+fences"]);
  await page.getByRole("searchbox").fill("ibm370 buffering");
  assert.ok((await names()).includes("SB") && !(await names()).includes("LB"));
  assert.match(await page.locator(".shelves [aria-current] small").innerText(), /every model but sc/);
  await page.getByRole("searchbox").fill("<nothing>");
  await page.getByText("No example has all of those words.").waitFor();
  await page.getByRole("searchbox").fill("iriw");
  await page.keyboard.press("Enter");
  await verdict(page, "r4=0");
  await page.locator(".picker.example:focus").waitFor();
  assert.equal(await page.locator("dialog").count(), 0);
});
