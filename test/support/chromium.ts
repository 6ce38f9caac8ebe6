import { chromium } from 'playwright-core';
import { expect } from 'vitest';
import { requireProgram } from './tools';

const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';

/** It takes longer to start than most tests do, so it stays until the worker ends, which closes it. */
let launched;

/** Opens a page in Chromium. The test fails if the page logs an error or asks for anything foreign. */
export async function openPage(context, url) {
  requireProgram(context, CHROMIUM);
  const browser = await (launched ??= chromium.launch({ executablePath: CHROMIUM }));
  const page = await browser.newPage({ viewport: { width: 1280, height: 1180 } });
  const mishaps = [];
  page.on('pageerror', (error) => mishaps.push(error.message));
  page.on('console', (message) => message.type() === 'error' && mishaps.push(message.text()));
  await page.route(
    (target) => !target.href.startsWith(url),
    (route) => {
      mishaps.push(`a request for ${route.request().url()}`);
      return route.abort();
    },
  );
  context.onTestFinished(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });
  await page.goto(url);
  return page;
}
