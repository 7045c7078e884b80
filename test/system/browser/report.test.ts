import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { HOSTILE, LARGE_SCENARIOS, reportOf, SCENARIOS } from '../../report/scenarios.js';

const folder = mkdtempSync(join(tmpdir(), 'corbo-browser-'));
let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** What a reader would trip over in the page as it is laid out now. */
function layoutFaults(page: Page, leastFont: number): Promise<string[]> {
  return page.evaluate((least) => {
    const faults: string[] = [];
    if (document.documentElement.scrollWidth > innerWidth) faults.push('The page is wider than the window.');
    for (const svg of Array.from(document.querySelectorAll('svg'))) {
      const frame = svg.getBoundingClientRect();
      const font = (parseFloat(getComputedStyle(svg).fontSize) * frame.width) / svg.viewBox.baseVal.width;
      if (!(font >= least)) faults.push(`${svg.ariaLabel}: its text is ${font} px.`);
      const texts = Array.from(svg.querySelectorAll('text'), (text) => ({
        words: text.textContent,
        box: text.getBoundingClientRect(),
      }));
      texts.forEach(({ words, box }, index) => {
        const beyond = Math.max(
          frame.left - box.left,
          box.right - frame.right,
          frame.top - box.top,
          box.bottom - frame.bottom,
        );
        if (beyond > 1) faults.push(`${svg.ariaLabel}: "${words}" is cut off.`);
        for (const other of texts.slice(0, index)) {
          const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
          const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
          if (across > 2 && down > 2) faults.push(`${svg.ariaLabel}: "${words}" is on "${other.words}".`);
        }
      });
    }
    return faults;
  }, leastFont);
}

describe.each(Object.entries({ ...SCENARIOS, ...LARGE_SCENARIOS }))('a report with %s', (name, scenario) => {
  const events: string[] = [];
  let page: Page;

  beforeAll(async () => {
    const file = join(folder, 'report.html');
    writeFileSync(file, await reportOf(scenario(), 3));
    const address = pathToFileURL(file).href;
    page = await browser.newPage();
    page.on('console', (message) => events.push(`console: ${message.text()}`));
    page.on('pageerror', (error) => events.push(`error: ${error.message}`));
    page.on('request', (request) => request.url() !== address && events.push(`request: ${request.url()}`));
    await page.goto(address);
    return () => page.close();
  });

  it('logs nothing, asks for nothing, and keeps markup as text', async () => {
    expect(events).toEqual([]);
    expect(await page.locator('script, img, iframe, [onerror]').count()).toBe(0);
    expect(await page.locator('main > section > h2').count()).toBe(7);
    if (name !== 'markup in every name') return;
    expect(await page.title()).toContain(HOSTILE);
    expect(await page.locator('#runs thead').last().textContent()).toContain(`p${HOSTILE} (${HOSTILE})`);
    expect(await page.locator('#progress svg').first().getAttribute('aria-label')).toContain(HOSTILE);
  });

  it.each([1200, 360])('is legible at a width of %d px', async (width) => {
    await page.setViewportSize({ width, height: 800 });
    expect(await layoutFaults(page, 10)).toEqual([]);
  });

  it('prints on A4 with no part of a table hidden', async () => {
    await page.setViewportSize({ width: 688, height: 1000 });
    await page.emulateMedia({ media: 'print' });
    expect(await layoutFaults(page, 8)).toEqual([]);
    const hidden = await page.$$eval('.table', (tables) =>
      tables
        .filter(
          (each) => each.scrollWidth > each.clientWidth + 1 || each.scrollHeight > each.clientHeight + 1,
        )
        .map((each) => each.ariaLabel),
    );
    expect(hidden).toEqual([]);
  });
});
