// Runs herd7, where HERD7 holds its command, and holds its states against Fencepost's.

import { readFileSync } from "node:fs";
import { timeOnce } from "./measure.js";

export const HERD7 = process.env.HERD7?.trim().split(/\s+/).filter(Boolean) ?? [];

/**
 * Each test's name with its final states, in one spelling and order.
 * @param {string} log
 */
function verdicts(log) {
  const blocks = [...log.matchAll(/^Test (\S+) \w+\nStates \d+\n([^]*?)^(?:Loop )?(?:Ok|No)$/gm)];
  const state = (/** @type {string} */ line) => line.replace(/[[\];]/g, "").trim().split(/\s+/).sort().join(" ");
  return blocks.map(([, name, states]) => [name.replace(/\.litmus$/, ""), ...states.split("\n").map(state).sort()].join("\n"));
}

/**
 * herd7 skips a name that it has already seen in a call, so repeated names go to different calls.
 * @param {string[]} files
 */
function calls(files) {
  /** @type {Map<string, string>[]} */
  const groups = [];
  for (const file of files) {
    const name = readFileSync(file, "latin1").trim().split(/\s+/)[1].replace(/\.litmus$/, "");
    const group = groups.find((other) => other.size < 1000 && !other.has(name)) ?? groups[groups.push(new Map()) - 1];
    group.set(name, file);
  }
  return groups.map((group) => [...group.values()]);
}

/**
 * One run of herd7 with its fastest settings.
 * @param {string[]} files
 * @param {boolean} isX86
 * @param {string} ours Fencepost's log for the same files.
 * @returns {{ cpu: number, differing: string[] }} Seconds, and the tests whose states differ.
 */
export function herd(files, isX86, ours) {
  const settings = ["-optace", "true", ...(isX86 ? ["-model", "tso.cat"] : [])];
  const runs = calls(files).map((group) => timeOnce([...HERD7, ...settings, ...group]));
  const theirs = new Set(runs.flatMap((run) => verdicts(run.output)));
  const differing = verdicts(ours).filter((verdict) => !theirs.has(verdict));
  return { cpu: runs.reduce((sum, run) => sum + run.cpu, 0), differing: differing.map((verdict) => verdict.split("\n")[0]) };
}
