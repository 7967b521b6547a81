// Each view for teaching, under axe and in pictures: on a desktop by mouse, and on a phone by touch.

import assert from "node:assert/strict";
import { test } from "node:test";
import { seriousViolations } from "./support/axe.js";
import { DESKTOP, PHONE, editor, open, program, screenshot, settled } from "./support/index.js";
import { SB, feedback, judged } from "./support/teaching.js";

for (const [size, viewport] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
  for (const colorScheme of ["light", "dark"]) {
    test(`lessons, exercises, Share, the gallery and talks suit a ${size}, ${colorScheme}`, async (t) => {
      const hasTouch = size === "phone";
      const page = await open(t, "", { viewport, colorScheme, hasTouch });
      const use = (role, name) => page.getByRole(role, { name }).first()[hasTouch ? "tap" : "click"]();
      const problems = [];
      async function look(view, ready) {
        await page.locator(ready).first().waitFor();
        await screenshot(page, `teaching-${view}-${size}-${colorScheme}`);
        const excess = await page.locator("html").evaluate((html) => html.scrollWidth - html.clientWidth);
        problems.push(...[...(await seriousViolations(page)), ...(excess ? ["scrolls sideways"] : [])].map((problem) => `${view}: ${problem}`));
      }

      await use("button", /^Example/);
      await look("gallery", ".shelves");
      await use("button", /^Close$/);
      await use("button", "Share");
      await use("button", "Predict");
      await look("share", '.ways:has(.qr img):below(:text("engine marks"))');
      await use("button", /^Close$/);

      await use("button", "Lessons");
      await look("contents", ".contents");
      await use("link", "Store buffers");
      await settled(page);
      await look("lesson", ".guide-pane a[aria-current]");
      await use("link", "Start: Predict");
      await use("checkbox", "r1=1 r2=0");
      await use("checkbox", "r1=0 r2=0");
      await use("button", "Check");
      await look("predict", ".feedback");

      await page.goto(`${page.url().split("#")[0]}${program(SB)}&exercise=fence&caption=Week%203`);
      await page.getByText("Week 3").waitFor();
      await Promise.all([judged(page), editor(page)]);
      await use("button", "Check");
      await feedback(page, "Not yet");
      await look("fence", ".feedback");
      await use("button", "Leave the exercise");

      await use("button", "Present");
      await page.locator('[data-testid="timeline"]:not([data-length="0"])').waitFor();
      await use("button", "Redo");
      await look("present", ".narration .badge");
      await use("button", "Reveal outcomes");
      await look("revealed", ".revealed li");

      await page.setViewportSize({ width: Math.min(viewport.width, 760), height: 560 });
      await page.goto(`${page.url().split("#")[0]}#example=SB&mode=embed`);
      await settled(page);
      await look("embed", ".embedded");
      await page.goto(`${page.url().split("#")[0]}#example=SB&mode=embed&exercise=predict`);
      await look("embedded-exercise", ".choices li");
      assert.deepEqual(problems, []);
    });
  }
}
