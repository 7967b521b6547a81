// Times commands, and prints the figures.

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

export const SCRATCH = "target/bench";
export const FENCEPOST = "target/release/fencepost";
export const RUNS = Number(process.env.RUNS ?? 5);

const OUTPUT = `${SCRATCH}/output`;

/**
 * @param {number[]} figures
 * @param {number} share How many of them lie below it.
 */
export function quantile(figures, share) {
  return [...figures].sort((one, other) => one - other)[Math.floor(figures.length * share)];
}

/** @param {number[]} figures */
export function median(figures) {
  return quantile(figures, 0.5);
}

/**
 * Runs a command once. The shell's own `time` is used because it counts in milliseconds.
 * @param {string[]} command
 * @returns {{ wall: number, cpu: number, output: string }} Seconds, and standard output.
 */
export function timeOnce(command) {
  const script = `TIMEFORMAT='%3R %3U %3S'; time "$@" >${OUTPUT} 2>${OUTPUT}.errors`;
  const { stderr, status } = spawnSync("bash", ["-c", script, "bash", ...command], { encoding: "utf8", env: { ...process.env, LC_ALL: "C" } });
  if (status !== 0) throw new Error(`${command[0]} exited with ${status}: ${readFileSync(`${OUTPUT}.errors`, "utf8").slice(0, 500)}`);
  const [wall, user, system] = stderr.trim().split(" ").map(Number);
  return { wall, cpu: user + system, output: readFileSync(OUTPUT, "utf8") };
}

/**
 * The median of several runs.
 * @param {string[]} command
 */
export function time(command) {
  const runs = Array.from({ length: RUNS }, () => timeOnce(command));
  return { cpu: median(runs.map((run) => run.cpu)), output: runs[0].output };
}

/**
 * Times two things in turn, so that a change in the machine's load falls on both.
 * @param {() => number | Promise<number>} first
 * @param {() => number | Promise<number>} second
 * @returns {Promise<[number, number, number]>} The median of each, and of the second over the first.
 */
export async function inTurn(first, second, runs = RUNS) {
  const pairs = [];
  for (let run = 0; run < runs; run++) pairs.push({ one: await first(), other: await second() });
  return [median(pairs.map(({ one }) => one)), median(pairs.map(({ other }) => other)), median(pairs.map(({ one, other }) => other / one))];
}

/**
 * The states that `fencepost run` stores for some files, and its peak resident memory.
 * @param {string[]} paths
 */
export function searchSize(paths) {
  const command = [FENCEPOST, "run", "--jobs", "1", ...paths];
  const counts = [...timeOnce([...command, "--json"]).output.matchAll(/"explored":(\d+)/g)];
  return { states: counts.reduce((sum, [, count]) => sum + Number(count), 0).toLocaleString("en"), memory: peakMemory(command) };
}

/** @param {string[]} command */
export function peakMemory(command) {
  if (!existsSync("/usr/bin/time")) return "";
  const isBsd = process.platform === "darwin";
  const flags = isBsd ? ["-l"] : ["-f", "%M maximum resident"];
  const { stderr } = spawnSync("/usr/bin/time", [...flags, ...command], { encoding: "utf8", stdio: ["ignore", "ignore", "pipe"] });
  const bytes = Number(/(\d+)\s+maximum resident/.exec(stderr)?.[1]) * (isBsd ? 1 : 1024);
  return `${Math.round(bytes / 1e6)} MB`;
}

/** @param {number} seconds */
export function duration(seconds) {
  return seconds < 1 ? `${(seconds * 1000).toFixed(0)} ms` : `${seconds.toFixed(2)} s`;
}

/** @param {number} quotient */
export function ratio(quotient) {
  return `${quotient.toFixed(quotient < 10 ? 2 : 0)}×`;
}

/**
 * Starts a Markdown table.
 * @param {string[]} headings
 */
export function table(...headings) {
  console.log();
  row(...headings);
  row(...headings.map(() => "---"));
}

/** @param {(string | number)[]} cells */
export function row(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}
