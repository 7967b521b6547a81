import assert from "node:assert/strict";
import { test } from "node:test";
import { chooseModel, editor, finalState, open, outcomes, program, screenshot, settled, share } from "./support/index.js";

const tab = (page, name) => page.getByRole("tab", { name }).click();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });

/** A question's section, once it is answered. */
async function answered(page, name) {
  const section = page.locator(`[data-testid="${name}"][aria-busy="false"]`);
  await section.waitFor();
  return section;
}

async function verdictBecomes(page, words) {
  await page.locator('[data-testid="verdict"][data-state="complete"]', { hasText: words }).waitFor();
}

test("a surprise is marked in the editor, goes with its repair, and comes back with Undo", async (t) => {
  const page = await open(t, "#example=SB&model=tso");
  await tab(page, "Why");
  const surprise = (await answered(page, "expectations")).getByTestId("surprise");
  assert.match(await surprise.innerText(), /r1=0 r2=0[^]*took effect before/);
  await page.locator(".cm-content .note.finding").first().waitFor();
  await button(surprise, "Show me").click();
  assert.equal(await finalState(page), "0 0");

  await tab(page, "Fix");
  const repair = (await answered(page, "fix")).getByTestId("repair").first();
  assert.deepEqual((await repair.locator("ins").allInnerTexts()).map((line) => line.replace(/\s+/g, "")), ["+fence(w,r)", "+fence(w,r)"]);
  assert.equal(await page.locator(".cm-content .finding").count(), 0);
  await button(repair, "Apply").click();
  await verdictBecomes(page, "Forbidden on TSO");
  await tab(page, "Outcomes");
  assert.deepEqual(await outcomes(page), ["0 1", "1 0", "1 1"]);

  await tab(page, "Fix");
  await button(page, "Undo the repair").click();
  await verdictBecomes(page, "Allowed on TSO");
  assert.doesNotMatch(await (await editor(page)).innerText(), /fence/);
});

test("why not names the rule, and shows the run without it", async (t) => {
  const page = await open(t, "#example=MP&model=tso");
  await tab(page, "Why");
  const reason = (await answered(page, "why-not")).getByRole("listitem").filter({ hasText: "st→st" });
  await button(reason, "Show me").click();
  await verdictBecomes(page, "Allowed on PSO");
  assert.equal(await finalState(page), "1 0");
});

test("a program that fails gets no all-clear, and the reorderings that its run needed", async (t) => {
  const page = await open(t, "#example=peterson&model=pso");
  await tab(page, "Why");
  const failure = (await answered(page, "failures")).getByTestId("failure").first();
  assert.match(await failure.innerText(), /failed “assert[^]*cannot happen on SC[^]*took effect before/);
  assert.equal(await page.locator(".question .answer.good").count(), 0);
  assert.doesNotMatch(await (await answered(page, "expectations")).innerText(), /Exactly the expected/);
  await page.locator(".cm-content .note", { hasText: "Reordered with line" }).first().waitFor();
});

test("a hang is explained, though the condition holds in every run that ends", async (t) => {
  const source = "thread A { a = 1; if b == 0 { while go == 0 { } } }\nthread B { b = 1; if a == 1 { go = 1 } }\nforall b == 1";
  const page = await open(t, program(source));
  await tab(page, "Why");
  const failure = (await answered(page, "failures")).getByTestId("failure");
  assert.match(await failure.innerText(), /spins for ever[^]*took effect before “[ab] = 1”/);
  assert.match(await (await answered(page, "why-not")).innerText(), /holds in every run that ends/);
  assert.equal(await page.locator(".question .answer.good").count(), 0);
});

test("why not shows only the person's own program", async (t) => {
  const page = await open(t, "#example=LB%2Bctrls&model=armv8");
  await tab(page, "Why");
  const reason = (await answered(page, "why-not")).locator(".card").first();
  await reason.getByText("The run that would follow").click();
  assert.match(await reason.innerText(), /control dependency[^]*P0 tested “if r1 == 1”/);
  assert.doesNotMatch(await reason.innerText(), /assume|checked|goto/);

  const fenced = await open(t, "#example=SB%2Bfences&model=tso");
  await tab(fenced, "Why");
  await button(await answered(fenced, "why-not"), "Show me").first().click();
  assert.equal(await finalState(fenced), "0 0");
  assert.match(await (await editor(fenced)).innerText(), /x = 1\s+\/\/ fence\s+r1 = y/);
});

test("on C++ why not gives the chain of edges, and the graph marks a race", async (t) => {
  const page = await open(t, "#example=MP%2Brel%2Bacq&model=cpp20");
  await tab(page, "Why");
  const chain = (await answered(page, "why-not")).getByTestId("chain");
  assert.deepEqual(await chain.locator(".link b").allInnerTexts(), ["sb", "sw", "sb"]);

  const racy = await open(t, program("init plain x = 0\nthread { x = 1 }\nthread { r1 = x }", "cpp20"));
  await tab(racy, "Why");
  await button(await answered(racy, "failures"), "Show me").click();
  await tab(racy, "Graph");
  await racy.locator('.graph [data-testid="race"]').waitFor();
  assert.equal(await racy.locator(".graph > .figure .node.marked").count(), 2);
});

test("a ticked state that cannot happen is listed, and can be asked about", async (t) => {
  const page = await open(t, program("thread A { x = 1 }\nthread B { r1 = x }\nobserve r1"));
  await tab(page, "Why");
  await page.getByText("Exactly the expected").waitFor();
  await button(page, "What I tick").click();
  await page.getByLabel("r1=0").uncheck();
  await page.getByLabel("Another final state").fill("seven");
  await page.keyboard.press("Enter");
  await page.getByText("Give a value for each part").waitFor();
  await page.getByLabel("Another final state").fill("r1=7");
  await page.keyboard.press("Enter");
  await button(page.getByTestId("impossible"), "Why not?").click();
  await page.getByText(/nobody writes 7 to x/).waitFor();
  assert.match(await page.getByTestId("surprise").innerText(), /r1=0/);
});

test("a race is marked in the editor and on the graph, and a lock ends it", async (t) => {
  const page = await open(t, "#example=counter&model=tso");
  await tab(page, "Races");
  assert.equal(await (await answered(page, "races")).locator(".node.marked").count(), 2);
  await page.locator(".cm-content .note", { hasText: "Races with line" }).first().waitFor();
  await tab(page, "Fix");
  assert.match(await (await answered(page, "fix")).innerText(), /no fence helps/);
  await button(page, "Apply").first().click();
  await tab(page, "Races");
  await (await answered(page, "races")).getByText("happens-before orders all").waitFor();
});

test("a data race of C++ is shown on its own model, and orderings end it", async (t) => {
  const page = await open(t, "#example=MP%2Brace&model=tso");
  await tab(page, "Races");
  const races = await answered(page, "races");
  assert.match(await races.innerText(), /undefined behaviour/);
  assert.equal(await races.locator(".node.marked").count(), 2);
  await button(races, "Show me, on C++20").click();
  await tab(page, "Fix");
  await (await answered(page, "fix")).getByText("Strengthening 1 ordering").waitFor();
  await screenshot(page, "fix-language");
  await button(page, "Apply").first().click();
  await tab(page, "Races");
  await (await answered(page, "races")).getByText("In every run on cpp20").waitFor();
});

test("an edited rule table is named, shared, and compared with tso", async (t) => {
  const page = await open(t, "#example=MP&model=tso");
  await tab(page, "Models");
  await button(page, "Edit the rules").click();
  const set = (rule, value) => button(page.getByRole("group", { name: rule }), value).click();
  await set("st→st", "same location");
  await page.getByText("This is the table of pso").waitFor();
  await set("st→st", "always");
  await set("ld→ld", "same location");
  await page.getByText("No built-in model has this table").waitFor();
  await verdictBecomes(page, "Allowed on your model");
  assert.match(await settled(await open(t, await share(page))), /Allowed on your model/);

  await button(page, "Compare it").click();
  const comparison = await answered(page, "comparison");
  assert.match(await comparison.innerText(), /custom and tso first differ at 4 accesses/);
  await button(comparison, "Step it").click();
  await finalState(page);
  assert.match(await (await editor(page)).innerText(), /custom-not-tso/);
  await verdictBecomes(page, "Allowed on your model");
  await chooseModel(page, "tso");
  await verdictBecomes(page, "Forbidden on TSO");
});

test("an edge of the map opens its program on the weaker model", async (t) => {
  const page = await open(t, "#example=SB&model=sc&view=compare");
  await button(page, "Map of all models").click();
  await button(page, "What pso allows and tso does not").press("Enter");
  await verdictBecomes(page, "Allowed on PSO");
  await chooseModel(page, "tso");
  await verdictBecomes(page, "Forbidden on TSO");
});

test("an AArch64 file is dropped, stepped to its stale read, and repaired in its own instructions", async (t) => {
  const page = await open(t);
  const text = `AArch64 handoff
{ 0:X1=data; 0:X3=flag; 1:X1=flag; 1:X3=data; }
 P0          | P1          ;
 MOV W0,#7   | LDR W0,[X1] ;
 STR W0,[X1] | LDR W2,[X3] ;
 MOV W2,#1   |             ;
 STR W2,[X3] |             ;
exists (1:X0=1 /\\ 1:X2=0)
`;
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "handoff.litmus"));
    return transfer;
  }, text);
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await verdictBecomes(page, "Allowed on ARMv8");
  await button(page.getByTestId("verdict"), "Show me").click();
  assert.equal(await finalState(page), "1 0");
  await tab(page, "Fix");
  await button(await answered(page, "fix"), "Apply").first().click();
  await verdictBecomes(page, "Forbidden on ARMv8");
  assert.match(await (await editor(page)).innerText(), /(?=[^]*DMB ST)(?=[^]*DMB LD)/);
});
