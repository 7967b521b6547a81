// Cargo's runner for the page's unit tests. wasm-bindgen-test-runner would drive the browser through
// ChromeDriver, which not every system packages. So it only serves the tests, and Playwright opens them.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

const PATIENCE = 300_000;

/**
 * Passes on what the server says, until it gives its address. It gives none if there is no test to run.
 * @param {import("node:stream").Readable} output
 */
async function addressIn(output) {
  for await (const line of createInterface({ input: output })) {
    const address = line.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0];
    if (address) return address;
    console.log(line);
  }
}

/**
 * Prints the tests' report, and says whether they passed.
 * @param {string} address
 */
async function passes(address) {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-background-networking"] });
  try {
    const page = await browser.newPage();
    page.on("pageerror", (error) => console.error(error));
    await page.goto(address, { waitUntil: "commit" });
    const report = await page.locator("#output", { hasText: "test result:" }).innerText({ timeout: PATIENCE });
    console.log(report);
    return report.includes("test result: ok");
  } finally {
    await browser.close();
  }
}

const env = { ...process.env, NO_HEADLESS: "1", WASM_BINDGEN_TEST_ADDRESS: "127.0.0.1:0" };
const server = spawn("wasm-bindgen-test-runner", process.argv.slice(2), { env, stdio: ["ignore", "pipe", "inherit"] });
const status = new Promise((exited) => server.on("close", exited));
try {
  const address = await addressIn(server.stdout);
  process.exitCode = (address ? await passes(address) : (await status) === 0) ? 0 : 1;
} finally {
  server.kill();
}
