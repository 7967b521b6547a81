// How scripts/tools.sh installs things on other systems, whose package managers are mocked.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const ROOT = new URL("..", import.meta.url);

/** Runs a function on a system that has only these commands, and whose apt has only these packages. */
function run(call, { commands, packages = "", node = "" }) {
  const script = `set -euo pipefail
    . scripts/tools.sh
    present="${commands}"
    has() { [[ " $present " == *" $1 "* ]]; }
    as_root() { :; }
    apt-cache() { if [[ " ${packages} " == *" $2 "* ]]; then echo "Candidate: 1:2.0"; else echo "Candidate: (none)"; fi; }
    apt_install() { echo "apt $*" && present+=" $*"; }
    brew() { echo "brew $*" && present+=" $3"; }
    node() { echo "${node}"; }
    ${call}`;
  const { stdout, stderr, status } = spawnSync("bash", ["-c", script], { cwd: ROOT, env: { PATH: process.env.PATH, HOME: "/nowhere" }, encoding: "utf8" });
  return { installed: stdout.trim().split("\n"), stderr, status };
}

const BROWSERS = "need_chromium; need_firefox";

test("each system is asked for the browsers by the names that it has", () => {
  const debian = run(BROWSERS, { commands: "apt-get", packages: "chromium firefox-esr" });
  assert.deepEqual([debian.status, debian.installed], [0, ["apt chromium", "apt firefox-esr"]]);
  const ubuntu = run(BROWSERS, { commands: "apt-get", packages: "chromium-browser firefox" });
  assert.deepEqual([ubuntu.status, ubuntu.installed], [0, ["apt chromium-browser", "apt firefox"]]);
  const mac = run(BROWSERS, { commands: "brew" });
  assert.deepEqual([mac.status, mac.installed], [0, ["brew install --cask google-chrome", "brew install --cask firefox"]]);
});

test("a browser that cannot be installed is asked for", () => {
  assert.match(run("need_firefox", { commands: "" }).stderr, /set FIREFOX/);
  const { status, stderr } = run("need_firefox", { commands: "apt-get" });
  assert.equal(status, 2);
  assert.match(stderr, /apt has none of: firefox-esr firefox/);
});

test("Debian 12's Node will do, and an older one is refused by its version", () => {
  for (const node of ["v18.19.0", "v18.20.4", "v24.1.0"]) assert.equal(run("need_node", { commands: "npm", node }).status, 0, node);
  assert.match(run("need_node", { commands: "npm", node: "v12.22.9" }).stderr, /Node 12.22 is too old/);
});

test("every package that runs in Node accepts Node 18", () => {
  const { packages } = JSON.parse(readFileSync(new URL("package-lock.json", ROOT), "utf8"));
  const oldest = (range) => Math.min(...range.split("||").map((choice) => Number(choice.match(/\d+/)?.[0] ?? 0)));
  const later = Object.keys(packages).filter((name) => oldest(packages[name].engines?.node ?? "*") > 18);
  // Marked is only bundled, and runs in the browser.
  assert.deepEqual(later, ["node_modules/marked"]);
});
