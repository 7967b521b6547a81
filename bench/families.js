// Programs that grow, written as x86 litmus files so that herd7 runs the same ones.

/** @typedef {{ threads: string[][], condition: string[] }} Shape */

const store = (/** @type {string} */ location, /** @type {number} */ value) => `movq $${value},(${location})`;
const load = (/** @type {string} */ location, register = "rax") => `movq (${location}),%${register}`;
const range = (/** @type {number} */ count) => [...Array(count).keys()];

/** @type {Record<string, (n: number) => Shape>} */
const FAMILIES = {
  // Store buffering round n threads: 2^n final states, and few conflicts.
  ring: (n) => ({
    threads: range(n).map((i) => [store(`x${i}`, 1), load(`x${(i + 1) % n}`)]),
    condition: range(n).map((i) => `${i}:rax=0`),
  }),
  // Two writers of n stores each, and two readers: long buffers.
  iriw: (n) => ({
    threads: [
      ...["x", "y"].map((location) => range(n).map((i) => store(location, i + 1))),
      [load("x"), load("y", "rbx")],
      [load("y"), load("x", "rbx")],
    ],
    condition: [2, 3].flatMap((i) => [`${i}:rax=0`, `${i}:rbx=0`]),
  }),
  // n threads store to one location and read it back: many coherence orders.
  writers: (n) => ({
    threads: range(n).map((i) => [store("x", i + 1), load("x")]),
    condition: [...range(n).map((i) => `${i}:rax=0`), "x=0"],
  }),
  // A message passed down n threads, each with a choice.
  chain: (n) => ({
    threads: range(n).map((i) => [
      ...(i === 0 ? [store("d", 1)] : [load(`f${i - 1}`), load("d", "rbx")]),
      store(`f${i}`, 1),
    ]),
    condition: range(n - 1).flatMap((i) => [`${i + 1}:rax=0`, `${i + 1}:rbx=0`]),
  }),
};

/**
 * @param {string} name A family and a size, such as `ring-12`.
 * @returns {string} The test's text.
 */
export function litmus(name) {
  const [family, size] = name.split("-");
  const { threads, condition } = FAMILIES[family](Number(size));
  const locations = new Set(threads.flat().map((instruction) => instruction.split(/[()]/)[1]));
  const registers = condition.filter((test) => test.includes(":")).map((test) => test.split("=")[0]);
  const depth = Math.max(...threads.map((thread) => thread.length));
  const rows = [threads.map((_, i) => `P${i}`), ...range(depth).map((row) => threads.map((thread) => thread[row] ?? ""))];
  return [
    `X86_64 ${name}`,
    `{ ${[...locations, ...registers].map((variable) => `uint64_t ${variable};`).join(" ")} }`,
    ...rows.map((cells) => ` ${cells.join(" | ")} ;`),
    `exists (${condition.join(" /\\ ")})\n`,
  ].join("\n");
}
