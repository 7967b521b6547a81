import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { mainFlow } from "./support/flow.js";
import { DESKTOP, PHONE, open, screenshot } from "./support/index.js";
import { serve } from "./support/server.js";

const PATIENCE = 60_000;

/** What Firefox would otherwise fetch or report in the background. */
const QUIET = {
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "browser.region.network.url": "",
  "browser.safebrowsing.downloads.enabled": false,
  "browser.safebrowsing.malware.enabled": false,
  "browser.safebrowsing.phishing.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "dom.push.connection.enabled": false,
  "extensions.update.enabled": false,
  "media.gmp-manager.updateEnabled": false,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  // No name is looked up, and the site's address needs none.
  "network.dns.disabled": true,
  "network.trr.mode": 5,
};

// Playwright's channel for a stock Firefox needs commands that Firefox ESR lacks.
test("the main flow passes in Firefox", async (t) => {
  assert.ok(process.env.FIREFOX, "run this test with ./x browser, which finds Firefox");
  const site = await serve();
  t.after(site.close);
  const options = { executablePath: process.env.FIREFOX, extraPrefsFirefox: QUIET, defaultViewport: DESKTOP, timeout: PATIENCE };
  const browser = await puppeteer.launch({ browser: "firefox", ...options });
  t.after(() => browser.close());
  const problems = [];
  await mainFlow({
    async open(link) {
      const page = await (await browser.createBrowserContext()).newPage();
      page.setDefaultTimeout(PATIENCE);
      page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
      page.on("pageerror", (error) => problems.push(String(error)));
      await page.goto(new URL(link, site.url).href);
      return page;
    },
    press: (page, selector) => page.locator(selector).click(),
    select: (page, selector, value) => page.select(selector, value),
    look: (page) => screenshot(page, "firefox"),
  });
  assert.deepEqual(problems, []);
});

test("the main flow passes on a phone, by touch", (t) =>
  mainFlow({
    open: (link) => open(t, link, { viewport: PHONE, hasTouch: true, isMobile: true }),
    press: (page, selector) => page.tap(selector),
    select: (page, selector, value) => page.selectOption(selector, value),
    async look(page) {
      await screenshot(page, "touch");
      assert.equal(await page.locator("html").evaluate((html) => html.scrollWidth), PHONE.width);
    },
  }));
