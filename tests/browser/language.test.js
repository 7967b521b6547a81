import assert from "node:assert/strict";
import { test } from "node:test";
import { PHONE, finalState, narration, open, outcomes, program, screenshot, step, steps, verdict } from "./support/index.js";

const passing = (store, load) => `
thread P0 {
  data = 42
  store(flag, 1, ${store})
}
thread P1 {
  r1 = load(flag, ${load})
  r2 = data
}
exists r1 == 1 && r2 == 0`;

const IRIW = `
thread P0 { store(x, 1, seq_cst) }
thread P1 { store(y, 1, seq_cst) }
thread P2 { r1 = load(x, seq_cst); r2 = load(y, seq_cst) }
thread P3 { r3 = load(y, seq_cst); r4 = load(x, seq_cst) }
exists r1 == 1 && r2 == 0 && r3 == 1 && r4 == 0`;

const FENCES_IN_C = `C MP+fences
{ }
P0(int* data, atomic_int* flag) {
  *data = 42;
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(flag, 1, memory_order_relaxed);
}
P1(int* data, atomic_int* flag) {
  int r0 = atomic_load_explicit(flag, memory_order_relaxed);
  atomic_thread_fence(memory_order_acquire);
  int r1 = *data;
}
exists (1:r0=1 /\\ 1:r1=0)`;

/** Takes steps in turn, each a thread and the words on its button. */
async function play(page, ...moves) {
  for (const [thread, label] of moves) await step(page, label, thread);
}

const publish = (page) => play(page, [0, "write 42"], [0, "write 1"], [1, "read 1"]);

/** A thread's lane beside one store. */
const cell = (page, location, row, thread) => page.locator(`[data-location="${location}"] [data-row="${row}"] td`).nth(thread);

test("relaxed message passing reads stale data, and after the fix that read is blocked", async (t) => {
  const page = await open(t, program(passing("relaxed", "relaxed"), "cpp20"));
  await publish(page);
  await screenshot(page, "language-relaxed");
  await step(page, "read 0", 1);
  assert.equal(await finalState(page), "1 0");

  await page.getByRole("tab", { name: "Fix" }).click();
  await page.getByRole("button", { name: "Apply" }).first().click();
  await page.locator(".listing", { hasText: "load(flag, acquire)" }).waitFor();
  await page.locator(".listing", { hasText: "store(flag, 1, release)" }).waitFor();
  await page.getByRole("tab", { name: "Outcomes" }).click();
  assert.ok(!(await outcomes(page)).includes("1 0"));
  await publish(page);
  assert.match(await narration(page), /synchronises with/);
  assert.equal(await steps(page, "read 0", 1).count(), 0);
  const blocked = cell(page, "data", 0, 1).getByTestId("blocked");
  assert.match(await blocked.getAttribute("aria-description"), /data = 42 .* happens before this access.* synchronises with/);
  assert.match(await page.getByTestId("reason").innerText(), /^P1 cannot read data = 0: /);
  await screenshot(page, "language");
});

test("a release carries what its thread has seen, and an acquire takes it over", async (t) => {
  for (const [name, options] of [["dark", { colorScheme: "dark" }], ["phone", { viewport: PHONE }]]) {
    const page = await open(t, program(passing("release", "acquire"), "cpp20"), options);
    await publish(page);
    assert.match(await page.getByTestId("parcel").innerText(), /carries\s+data = 42/);
    assert.match(await cell(page, "data", 1, 1).innerText(), /seen\s+from P0/);
    assert.match(await cell(page, "flag", 1, 1).innerText(), /acquired/);
    assert.equal(await cell(page, "data", 0, 1).getByTestId("rule").innerText(), "happens-before");
    assert.ok(await page.locator(".stage").evaluate((stage) => stage.scrollWidth <= stage.clientWidth), "it fits its pane");
    await screenshot(page, `language-acquired-${name}`, { fullPage: true });
  }
});

test("in a C test, what a relaxed load has found waits for an acquire fence", async (t) => {
  const page = await open(t, `#source=${encodeURIComponent(FENCES_IN_C)}`);
  await play(page, [0, "write 42"], [0, "fence"], [0, "write 1"], [1, "read 1"]);
  assert.match(await page.getByTestId("parcel").innerText(), /after a fence\s+carries\s+data = 42/);
  assert.match(await cell(page, "data", 1, 1).innerText(), /not acquired/);
  await screenshot(page, "language-fence");
  await step(page, "fence", 1);
  assert.match(await page.getByTestId("handover").innerText(), /release fence\s+synchronises with\s+P1\s+acquire fence/);
  assert.equal(await steps(page, "read", 1).count(), 1);
});

test("a release sequence and a data race are shown", async (t) => {
  const source = `init plain d = 0
    thread P0 { d = 1; store(n, 1, release) }
    thread P1 { r1 = fetch_add(n, 1, relaxed); r2 = d }
    thread P2 { r3 = load(n, acquire) }`;
  const page = await open(t, program(source, "rc11"));
  await play(page, [0, "write 1"], [0, "write 1"], [1, "read 1, write 2"], [2, "read 2"], [1, "read 0"]);
  assert.match(await page.getByTestId("parcel").last().innerText(), /release sequence\s+carries\s+d = 1/);
  assert.equal(await page.locator(".listing li.faulted").count(), 2);
  await verdict(page, "data race");
  await screenshot(page, "language-sequence");
});

test("the seq_cst order is drawn where it blocks a read", async (t) => {
  for (const [name, options] of [["light", {}], ["phone", { viewport: PHONE, colorScheme: "dark" }]]) {
    const page = await open(t, program(IRIW, "cpp20"), options);
    await play(page, [0, "write 1"], [1, "write 1"], [2, "read 1"], [2, "read 0"], [3, "read 1"]);
    const order = await page.getByTestId("seq-cst-order").locator("small").allInnerTexts();
    assert.deepEqual(order, ["P0", "P2", "P2", "P1", "P3", "P3"]);
    await screenshot(page, `language-seq-cst-${name}`, { fullPage: true });
  }
});

test("a store goes ahead of a load by hand", async (t) => {
  const source = "thread P0 { r1 = x; y = 1 }\nthread P1 { r2 = y; x = r2 }";
  const page = await open(t, program(`${source}\nexists r1 == 1 && r2 == 1`, "cpp20"));
  await play(page, [0, "write 1 early"], [1, "read 1"]);
  assert.equal(await page.getByTestId("early").count(), 1);
  await screenshot(page, "language-early");
  await play(page, [1, "write 1"], [0, "read 1"], [0, "write 1 in its turn"]);
  assert.equal(await finalState(page), "1 1");
});
