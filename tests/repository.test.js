// What lets the repository be cloned, packaged and shown on other people's systems.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";

const ROOT = new URL("..", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");
const lines = (command, ...args) => execFileSync(command, args, { cwd: ROOT, encoding: "utf8" }).trim().split("\n");
const inClone = { skip: spawnSync("git", ["ls-files", "--error-unmatch", "x"], { cwd: ROOT }).status !== 0 && "this is not a git clone" };

test("a clone needs no symbolic links, and gets the same line endings everywhere", inClone, () => {
  assert.deepEqual(lines("git", "ls-files", "--stage").filter((line) => line.startsWith("120000")), []);
  assert.deepEqual(lines("git", "ls-files", "--eol").filter((line) => !/eol=lf|attr\/-text/.test(line)), []);
});

test("no crate takes a module from outside its own folder", inClone, () => {
  for (const file of lines("git", "ls-files", "*.rs").filter((file) => !file.startsWith("."))) {
    const crate = new URL(file.match(/^(web|\w+\/[\w-]+)\//)[0], ROOT).href;
    for (const [, path] of read(file).matchAll(/#\[path = "(.*)"\]/g)) {
      assert.ok(new URL(path, new URL(file, ROOT)).href.startsWith(crate), `${file}: ${path}`);
    }
  }
});

test("each published crate is packaged with its README and the licences", () => {
  const { packages } = JSON.parse(lines("cargo", "metadata", "--no-deps", "--format-version=1")[0]);
  const published = packages.filter(({ publish }) => publish === null);
  assert.ok(published.some(({ name }) => name === "fencepost"));
  for (const { name, description, keywords, manifest_path: manifest } of published) {
    assert.ok(description && keywords.length > 0, name);
    const files = lines("cargo", "package", "--quiet", "--list", "--allow-dirty", "--package", name);
    for (const file of ["README.md", "LICENSE-MIT", "LICENSE-APACHE"]) assert.ok(files.includes(file), `${name}: ${file}`);
    for (const file of ["LICENSE-MIT", "LICENSE-APACHE"]) assert.equal(readFileSync(manifest.replace(/Cargo.toml$/, file), "utf8"), read(file));
  }
});

test("no style sheet uses light-dark(), which the oldest browsers lack", () => {
  const sheets = readdirSync(new URL("static/styles", ROOT));
  assert.deepEqual(sheets.filter((sheet) => read(`static/styles/${sheet}`).includes("light-dark(")), []);
});

/** The imports, in the named modules of a crate, of a module that is later in the list. */
function upwardImports(source, modules) {
  const files = readdirSync(new URL(source, ROOT), { recursive: true }).filter((file) => file.endsWith(".rs") && !file.endsWith("tests.rs"));
  return files.flatMap((file) => {
    const level = modules.indexOf(file.match(/^\w+/)[0]);
    const code = read(`${source}/${file}`).replace(/\/\/.*/g, "");
    const imported = [...code.matchAll(/\bcrate::(\w+)/g)].map(([, name]) => name);
    return imported.filter((name) => level >= 0 && modules.indexOf(name) > level).map((name) => `${file}: ${name}`);
  });
}

test("the page's modules import one way", () => {
  const layers = "words host parts worker jobs state findings pointing widgets drawings components teaching tabs app";
  assert.deepEqual(upwardImports("web/src", layers.split(" ")), []);
  assert.notDeepEqual(upwardImports("web/src", layers.split(" ").reverse()), []);
});
