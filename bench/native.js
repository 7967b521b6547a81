// The command line's figures.

import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { litmus } from "./families.js";
import { HERD7, herd } from "./herd.js";
import { FENCEPOST, RUNS, SCRATCH, duration, inTurn, peakMemory, ratio, row, searchSize, table, time, timeOnce } from "./measure.js";

const SUITES = process.env.SUITES ?? `${SCRATCH}/suites`;
const SUITE_NAMES = ["x86", "aarch64", "riscv"];
/** The programs that herd7 can finish, and larger ones. */
const SMALL = ["ring-12", "iriw-7", "writers-5", "chain-7"];
const LARGE = ["ring-16", "iriw-12", "writers-7", "chain-10"];
const GROWING = Object.entries({ ring: [10, 14, 18], iriw: [10, 16, 24], writers: [4, 6], chain: [6, 8, 9] }).flatMap(([family, sizes]) =>
  sizes.map((size) => `${family}-${size}`),
);
const COMPARISON = ["compare", "tso", "parts-tso", "--accesses", "6", "--json"];
const HEADINGS = ["CPU time", "states stored", "peak memory", "herd7", "ratio", "same states"];

/**
 * Writes a family's program to a file, and gives its path.
 * @param {string} name
 */
export function familyFile(name) {
  writeFileSync(`${SCRATCH}/${name}.litmus`, litmus(name));
  return `${SCRATCH}/${name}.litmus`;
}

/**
 * @param {string} name
 * @param {string} path A file or a folder.
 * @param {string[]} herdFiles The same tests, or none if herd7 would take too long.
 * @param {boolean} isX86
 */
function measure(name, path, herdFiles, isX86) {
  const { cpu, output } = time([FENCEPOST, "run", "--jobs", "1", path]);
  const { states, memory } = searchSize([path]);
  if (HERD7.length === 0 || herdFiles.length === 0) return row(name, duration(cpu), states, memory, "", "", "");
  const peer = herd(herdFiles, isX86, output);
  const agreement = peer.differing.length === 0 ? "yes" : `not on ${peer.differing.join(", ")}`;
  row(name, duration(cpu), states, memory, duration(peer.cpu), ratio(peer.cpu / cpu), agreement);
}

export async function suites() {
  if (!existsSync(SUITES)) return console.log("\nNo suites: set SUITES to a folder that has x86/, aarch64/ and riscv/.");
  table("suite, on one core", ...HEADINGS);
  const names = SUITE_NAMES.filter((name) => existsSync(`${SUITES}/${name}`));
  for (const name of names) {
    const files = readdirSync(`${SUITES}/${name}`).filter((file) => file.endsWith(".litmus"));
    measure(`${name}, ${files.length} tests`, `${SUITES}/${name}`, files.map((file) => `${SUITES}/${name}/${file}`), name === "x86");
  }
  table("folder", "one core", "two cores", "ratio");
  for (const name of names) {
    const on = (/** @type {string} */ jobs) => () => timeOnce([FENCEPOST, "run", "--jobs", jobs, `${SUITES}/${name}`]).wall;
    // These runs are so short that it takes more of them to settle.
    const [two, one, gain] = await inTurn(on("2"), on("1"), 5 * RUNS);
    row(name, duration(one), duration(two), ratio(gain));
  }
}

export function families() {
  table("program, on tso", ...HEADINGS);
  for (const name of SMALL) measure(name, familyFile(name), [familyFile(name)], true);
  for (const name of LARGE) measure(name, familyFile(name), [], true);
}

export function growth() {
  table("program, on tso", "CPU time", "final states", "states stored", "peak memory");
  for (const name of GROWING) {
    const { cpu, output } = time([FENCEPOST, "run", familyFile(name)]);
    const { states, memory } = searchSize([familyFile(name)]);
    row(name, duration(cpu), Number(/^States (\d+)/m.exec(output)?.[1]).toLocaleString("en"), states, memory);
  }
}

export function compare() {
  const command = [FENCEPOST, ...COMPARISON];
  const { cpu, output } = time(command);
  table("compare, up to 6 accesses", "CPU time", "programs searched", "peak memory");
  row("tso and parts-tso", duration(cpu), JSON.parse(output).tried.toLocaleString("en"), peakMemory(command));
}

/** Times each command above in turn with another build, if `BASELINE` names one. */
export async function baseline() {
  const other = process.env.BASELINE;
  if (!other) return;
  const folders = SUITE_NAMES.filter((name) => existsSync(`${SUITES}/${name}`));
  const commands = [
    ...folders.map((name) => ({ name, args: ["run", "--jobs", "1", `${SUITES}/${name}`] })),
    ...[...SMALL, ...LARGE, ...GROWING].map((name) => ({ name, args: ["run", "--jobs", "1", familyFile(name)] })),
    { name: "compare", args: COMPARISON },
  ];
  table("CPU time", "baseline", "this build", "ratio");
  for (const { name, args } of commands) {
    const on = (/** @type {string} */ program) => () => timeOnce([program, ...args]).cpu;
    // The clock counts milliseconds, so a short command needs more runs to settle.
    const runs = on(other)() < 0.1 ? 5 * RUNS : RUNS;
    const [before, now, slowdown] = await inTurn(on(other), on(FENCEPOST), runs);
    row(name, duration(before), duration(now), ratio(slowdown));
  }
}
