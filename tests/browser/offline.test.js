import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFile, cp, mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { editor, open, settled } from "./support/index.js";
import { DIST, serve } from "./support/server.js";
import { press } from "./support/teaching.js";

const buildIn = async (site) => (await readdir(site)).find((name) => /^[0-9a-f]{16}$/.test(name));

/** Another release: this one with a lesson and the worker changed, and sealed as the build seals it. */
async function release(t, label) {
  const folder = await mkdtemp(join(tmpdir(), "fencepost-"));
  const old = await buildIn(DIST);
  t.after(() => rm(folder, { recursive: true }));
  await cp(new URL(old, DIST), folder, { recursive: true });
  await writeFile(join(folder, "index.html"), (await readFile(new URL("index.html", DIST), "utf8")).replaceAll(`${old}/`, ""));
  await appendFile(join(folder, "lessons/fences.md"), `\nThis is release ${label}.\n`);
  await appendFile(join(folder, "worker.js"), `self.release = "${label}";\n`);
  execFileSync(fileURLToPath(new URL("../scripts/seal-site", DIST)), { env: { ...process.env, TRUNK_STAGING_DIR: folder } });
  return { url: pathToFileURL(`${folder}/`), build: await buildIn(folder) };
}

/** The builds that the browser has stored whole. */
function stored(page) {
  return page.evaluate(async () => {
    const site = new URL(".", location.href);
    const whole = await Promise.all((await caches.keys()).map(async (cacheName) => ((await caches.match(site, { cacheName })) ? [cacheName] : [])));
    return whole.flat().map((name) => name.split("/").at(-2));
  });
}

async function untilStored(page, ...releases) {
  const expected = releases.map(({ build }) => build);
  const isReady = () => page.evaluate(async () => {
    const registration = await navigator.serviceWorker.getRegistration();
    return Boolean(navigator.serviceWorker.controller) && !registration.installing && !registration.waiting;
  });
  for (let tries = 0; tries < 300 && !(String(await stored(page)) === String(expected) && (await isReady())); tries++) await pause(200);
  assert.deepEqual(await stored(page), expected);
}

/** The release that a page's lessons come from, and that of its worker. */
async function releasesOf(page) {
  await page.evaluate(() => (location.hash = "#lesson=fences"));
  const lesson = (await page.getByText("This is release").innerText()).at(-2);
  await settled(page);
  return [lesson, await page.workers().at(-1).evaluate(() => self.release)];
}

async function visit(t, folder, { override, ...options } = {}) {
  const site = await serve(folder, override);
  t.after(site.close);
  return { site, page: await open(t, site.url, { serviceWorkers: "allow", ...options }) };
}

test("after one visit, all of the page works with no server", async (t) => {
  const { site, page } = await visit(t, () => DIST);
  await untilStored(page, { build: await buildIn(DIST) });
  site.close();
  const later = await page.context().newPage();
  await later.goto(`${site.url}index.html?from=notes#example=MP&model=armv8`);
  assert.match(await settled(later), /Allowed on ARMv8/);
  await later.getByRole("tab", { name: "Fix" }).click();
  await later.locator('[data-testid="fix"][aria-busy="false"]').waitFor();
  await editor(later);
  await press(later, "Lessons");
  await later.getByRole("link", { name: "WOMM and pomsets" }).click();
  await later.getByText("Lesson 7 of 10").waitFor();
  await press(later, "Share");
  await later.getByAltText("QR code").waitFor();
});

test("a host that redirects the folder to index.html works offline too", async (t) => {
  const override = (path) => (path === "" ? { status: 302, headers: { location: "index.html" } } : undefined);
  const { site, page } = await visit(t, () => DIST, { override });
  assert.match(page.url(), /index\.html/);
  await untilStored(page, { build: await buildIn(DIST) });
  site.close();
  for (const address of [`${site.url}index.html`, site.url]) {
    await page.goto(address);
    assert.match(await settled(page), /Allowed on TSO/);
  }
});

for (const status of [404, 200]) {
  test(`what is served next at the same address is shown, and Fencepost leaves: ${status}`, async (t) => {
    let next = null;
    const { page } = await visit(t, () => DIST, { override: () => next, expected: /404|MIME/ });
    await untilStored(page, { build: await buildIn(DIST) });
    next = { status, body: "<p>Someone else's page</p>" };
    await page.reload();
    assert.equal(await page.locator("body").innerText(), "Someone else's page");
    const registrations = () => page.evaluate(async () => (await navigator.serviceWorker.getRegistrations()).length);
    for (let tries = 0; tries < 100 && (await registrations()) > 0; tries++) await pause(100);
    assert.equal(await registrations(), 0);
  });
}

test("behind a proxy that cannot reach the site, the stored page opens", async (t) => {
  let next = null;
  const { page } = await visit(t, () => DIST, { override: () => next, expected: /503/ });
  await untilStored(page, { build: await buildIn(DIST) });
  next = { status: 503 };
  await page.reload();
  assert.match(await settled(page), /Allowed on TSO/);
});

test("a new release replaces the old, while a page that is open keeps to its own", async (t) => {
  const a = await release(t, "A");
  const b = await release(t, "B");
  let served = a;
  const { site, page: old } = await visit(t, () => served.url);
  await untilStored(old, a);

  served = b;
  const fresh = await old.context().newPage();
  await fresh.goto(site.url);
  assert.deepEqual(await releasesOf(fresh), ["B", "B"]);
  await untilStored(fresh, a, b);
  // The server no longer has the old page's files, and it had not yet fetched these.
  assert.deepEqual(await releasesOf(old), ["A", "A"]);

  await old.close();
  site.close();
  await fresh.reload();
  assert.deepEqual(await releasesOf(fresh), ["B", "B"]);
  await untilStored(fresh, b);
});

test("a release that arrives in part leaves the old one working offline", async (t) => {
  const a = await release(t, "A");
  const b = await release(t, "B");
  await rm(new URL(`${b.build}/qr.js`, b.url));
  let served = a;
  const { site, page } = await visit(t, () => served.url, { expected: /404|addAll/ });
  await untilStored(page, a);

  served = b;
  const outcome = await page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.getRegistration()).update();
    while (installing.state === "installing") await new Promise((changed) => (installing.onstatechange = changed));
    return installing.state;
  });
  assert.equal(outcome, "redundant");
  site.close();
  await page.reload();
  assert.deepEqual(await releasesOf(page), ["A", "A"]);
});
