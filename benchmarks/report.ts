// The report of a long run beside that of a short one: its size, and how quickly Chromium draws it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { functions } from '@globalts/problems';
import { minimize } from 'globalts';
import { chromium } from 'playwright-core';
import { median, printTable, secondsFor, seeds } from './support/report';

const CLI = fileURLToPath(new URL('cli.js', import.meta.resolve('globalts')));
const bounds = Array.from({ length: 10 }, () => [-4, 6] as const);

const folder = mkdtempSync(join(tmpdir(), 'globalts-'));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
});
const rows = [];
for (const maxEvaluations of [10_000, 1_000_000]) {
  const [journal, report] = ['jsonl', 'html'].map((kind) =>
    join(folder, `${maxEvaluations}.${kind}`),
  );
  await minimize(functions.rastrigin, { bounds, seed: 1, maxEvaluations, journal });
  const writing = await secondsFor(() => execFileSync(process.execPath, [CLI, 'report', journal]));

  const page = await browser.newPage();
  const painted = () =>
    page.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
  const opening = await secondsFor(async () => {
    await page.goto(pathToFileURL(report).href);
    await page.waitForSelector('#parallel svg');
    await painted();
  });
  const redraws = [];
  for (const index of seeds(7))
    redraws.push(
      await secondsFor(() => page.getByLabel('Across').selectOption({ index }).then(painted)),
    );
  const figures = [statSync(report).size / 1e6, writing, opening, median(redraws)];
  rows.push([maxEvaluations, ...figures.map((figure) => figure.toFixed(2))]);
}
await browser.close();
rmSync(folder, { recursive: true });
printTable(['evaluations', 'MB', 's to write', 's to open', 's to choose another variable'], rows);
