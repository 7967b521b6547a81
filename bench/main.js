// Runs the parts of the benchmark that are named, or all. `./x bench` builds what they measure.

import { cpus } from "node:os";
import { browser } from "./browser.js";
import { RUNS } from "./measure.js";
import { baseline, compare, families, growth, suites } from "./native.js";

/** @type {Record<string, () => unknown>} */
const PARTS = { suites, families, growth, compare, baseline, browser };

const named = process.argv.slice(2);
if (!named.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`usage: ./x bench [${Object.keys(PARTS).join("] [")}]`);
  process.exit(2);
}
console.log(`${cpus().length} cores of ${cpus()[0].model}. Each time is the median of ${RUNS} runs; herd7 runs once.`);
for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
