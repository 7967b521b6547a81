// WOMM's drawing: queues, the register map, pomsets to choose a value in, and happens-before.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { finalState, narration, open, outcomes, position, program, screenshot, share, step, steps } from "./support/index.js";

const pomset = (page, location) => page.getByRole("group", { name: `Pomset of ${location}` });
const queue = (page, thread) => page.getByRole("group", { name: "Instruction queue" }).nth(thread);

/** Takes steps given as a label and a thread each. */
async function take(page, ...moves) {
  for (const [label, thread] of moves) await step(page, label, thread);
}

test("Figure 8 is stepped by hand to an outcome that SC forbids, and reopens from its link", async (t) => {
  const source = "thread A { r1 = x; y = 1 }\nthread B { r2 = y; x = 1 }";
  assert.ok(!(await outcomes(await open(t, program(source, "sc")))).includes("1 1 1 1"));

  const page = await open(t, program(source, "womm"));
  await take(page, ["issue", 0], ["issue", 1], ["issue", 0], ["issue", 1]);
  assert.match(await queue(page, 0).innerText(), /r1 → r11 = undef/);
  await take(page, ["commit", 0], ["commit", 1]);
  await queue(page, 0).locator(".token").hover();
  await pomset(page, "x").getByRole("button", { name: "Let A's read of x return B's x = 1." }).click();
  await pomset(page, "y").getByRole("button", { name: "Let B's read of y return A's y = 1." }).click();
  assert.equal(await finalState(page), "1 1 1 1");
  assert.match(await narration(page), /B read y = 1 from the pomset/);

  const reopened = await open(t, await share(page));
  assert.equal(await finalState(reopened), "1 1 1 1");
  assert.equal(await position(reopened), 8);
});

test("pointing at a read rings the writes that it may return, and says why the others are hidden", async (t) => {
  const page = await open(t, program("thread A { r1 = y }\nthread B { x = 1; r2 = x; x = 2 }\nthread C { x = 3 }", "womm"));
  await take(page, ["issue", 0], ["issue", 1], ["issue", 1], ["issue", 1], ["issue", 2]);
  assert.match(await queue(page, 1).getByTestId("blocked").getAttribute("data-tip"), /earlier write to x/);
  await take(page, ["commit", 1], ["commit", 1]);
  await queue(page, 0).locator(".token").hover();
  await pomset(page, "y").getByRole("button").waitFor();

  await queue(page, 1).locator(".token").hover();
  await pomset(page, "x").getByRole("button", { name: "Let B's read of x return B's x = 1." }).waitFor();
  assert.equal(await page.locator(".offered").count(), 1);
  assert.deepEqual(await page.locator(".guide li").allInnerTexts(), [
    "Not C's write to x: it has not committed.",
    "Not B's x = 2: it comes after the read.",
    "Not the first value x = 0: B's x = 1 lies between it and the read.",
  ]);
  await page.getByRole("tooltip").getByText("Not B's x = 2: it comes after the read.").waitFor();
  await screenshot(page, "womm-hidden");
});

test("a lock adds an sw edge, and pointing links the pomsets with the happens-before graph", async (t) => {
  const page = await open(t, program("thread A { with l { x = 1 } }\nthread B { with l { r1 = x } }", "lc"));
  await step(page, "", 0);
  await step(page, "commit", 0);
  assert.match(await page.getByRole("group", { name: "Locks" }).innerText(), /held by A/);
  assert.match(await queue(page, 1).getByTestId("blocked").getAttribute("data-tip"), /lock l, which A holds/);
  await take(page, ["commit", 0], ["commit", 0], ["commit", 1]);
  const graph = page.getByRole("group", { name: "Happens-before" });
  assert.equal(await graph.locator(".edge.sw").count(), 1);

  await graph.locator('.item[data-tip="B, acquire l"]').hover();
  await pomset(page, "x").locator(".node.lit", { hasText: "acq l" }).waitFor();
  const earlier = (part) => part.locator(".item.earlier").evaluateAll((items) => items.map((item) => item.dataset.tip));
  const before = ["A, acquire l", "A, write x = 1", "A, release l"];
  assert.deepEqual(await earlier(graph), before);
  assert.deepEqual(await earlier(pomset(page, "x")), ["first value x = 0", ...before]);
  assert.deepEqual(await steps(page, "read").allInnerTexts(), ["read 1"]);
  await screenshot(page, "womm-lock");
});

test("the page says that a fence does not stop a stale read", async (t) => {
  const page = await open(t, "#example=MP%2Bfences&model=womm");
  await page.locator(".fence-note", { hasText: "A fence does not stop a stale read" }).waitFor();
  assert.ok((await outcomes(page)).includes("1 0"));
});

test("a location's final value is chosen among its maximal writes, and the pomsets export", async (t) => {
  const page = await open(t, program("thread A { x = 1 }\nthread B { x = 2 }", "womm"));
  await take(page, ["issue", 0], ["issue", 1], ["commit", 0], ["commit", 1]);
  await pomset(page, "x").getByRole("button", { name: "End with A's x = 1." }).click();
  assert.equal(await finalState(page), "1");

  const download = page.waitForEvent("download");
  await page.getByRole("group", { name: "Save the pomsets" }).getByRole("button", { name: "SVG" }).click();
  assert.match(await readFile(await (await download).path(), "utf8"), /pomset of x.*>W 1<.*>W 2</s);
});

for (const colorScheme of ["light", "dark"]) {
  test(`four threads in mid-run fit the pane, ${colorScheme}`, async (t) => {
    const page = await open(t, "#example=IRIW&model=womm", { colorScheme });
    await take(page, ["issue", 0], ["issue", 1], ["commit", 0], ["issue", 2], ["issue", 2], ["issue", 3], ["issue", 3]);
    assert.equal(await page.locator(".stage").evaluate((stage) => stage.scrollWidth - stage.clientWidth), 0);
    await screenshot(page, `womm-iriw-${colorScheme}`);
  });
}
