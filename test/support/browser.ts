import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";

export const SIZES = { phone: { width: 360, height: 740 }, desktop: { width: 1280, height: 800 } };

export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("there is no chromium on the PATH. Install it, or set CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** The test fails on an exception in the page, a breach of its policy, or a request to anywhere else. */
export async function visit(browser, link, { size = "desktop", colorScheme = "light" } = {}) {
  const isPhone = size === "phone";
  const context = await browser.newContext({
    ...{ viewport: SIZES[size], isMobile: isPhone, hasTouch: isPhone },
    ...{ colorScheme, locale: "en-GB", reducedMotion: "reduce" },
  });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => new URL(request.url()).origin === new URL(link).origin || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(link);

  return {
    page,
    button: (name, within = page) => within.getByRole("button", { name, exact: true }),
    /** Waits until the first thing that matches has that text. */
    sees: (selector, hasText) => page.locator(selector, { hasText }).first().waitFor(),
    async go(name) {
      await page.getByRole("link", { name }).click();
      await page.getByRole("heading", { level: 1, name }).waitFor();
    },
    /** All of axe's rules, and nothing wider than the screen. With $SCREENSHOTS, it leaves a picture in that folder. */
    async inspect(name) {
      if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
      const { violations } = await page.evaluate("axe.run({ preload: false, resultTypes: ['violations'] })");
      const found = violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
      const width = await page.evaluate("document.documentElement.scrollWidth");
      if (process.env.SCREENSHOTS) {
        const path = join(process.env.SCREENSHOTS, `${size}-${colorScheme}-${name}.png`);
        await page.screenshot({ path, fullPage: (await page.locator("dialog").count()) === 0 });
      }
      expect.soft({ name, found, width }).toEqual({ name, found: [], width: SIZES[size].width });
    },
  };
}
