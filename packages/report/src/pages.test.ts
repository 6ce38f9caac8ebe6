import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openPage } from '../../../test/support/chromium';
import { cli, folderWith } from '../../../test/support/files';

const BEAM = (limit) => `{
  variables: {
    material: { choices: ['steel', '=1+1 <b>alloy</b>', 'a very long name of a titanium alloy'] },
    width: { min: 1, max: 20 }, height: { min: 1, max: 40 }, 'thickness of the wall': { min: 0.01, max: 1, log: true },
  },
  goal: 'mass', constraints: { stress: { max: 250 }, '@sag': { max: ${limit} } },
  async objective({ material, width, height, 'thickness of the wall': wall }) {
    await new Promise((resolve) => setTimeout(resolve, 3 + width / 4));
    if (width > 17) throw new Error('the mesh of ' + Math.round(100 * height) + ' cells is too large');
    const stiffness = width * height ** 2 * wall;
    return { mass: (width + height) * wall * material.length, stress: 4e4 / stiffness, '@sag': 0.2 + 2e3 / stiffness / height };
  } }`;

const RUNS = {
  constrained: [
    BEAM(1),
    '--max-evaluations 300 --parallelism 4 --on-error skip',
    'constraints timeline failures',
  ],
  infeasible: [
    BEAM(0.1),
    '--max-evaluations 200 --parallelism 4 --on-error skip',
    'constraints parallel',
  ],
  noisy: [
    `{ variables: { speed: { min: 0, max: 10 }, gain: { min: -5, max: 5 } },
       objective: ({ speed, gain }) => (speed - 3) ** 2 + 0.2 * gain ** 2 + 50 + Math.sin(1e6 * ++calls) }`,
    '--max-evaluations 600 --noisy',
    'slices',
  ],
  fitted: [
    `{ variables: { amplitude: { min: 0, max: 10 }, rate: { min: 0, max: 3 }, background: { min: -1, max: 1 } },
       objective: ({ amplitude, rate, background }) => ({ residuals: Array.from({ length: 40 }, (_, t) =>
         amplitude * Math.exp(-rate * t / 4) + background - 2.5 * Math.exp(-0.1 * t) + 0.02 * Math.sin(t * t)) }) }`,
    '--max-evaluations 400',
    'residuals correlations',
  ],
  measured: [
    `{ variables: { top: { min: 0, max: 50 }, half: { min: 0, max: 20 } },
       data: { at: [1, 2, 3, 4, 6, 8, 10, 13, 16, 20], errors: 0.3,
         measured: [4.2, 6.4, null, 10.3, 21.1, 13.1, 14.5, 15.1, 16.3, 16.5] }, loss: 'cauchy',
       objective: ({ top, half }) => ({ predicted: [1, 2, 3, 4, 6, 8, 10, 13, 16, 20].map((t) => top * t / (half + t)) }) }`,
    '--max-evaluations 400',
    'fit correlations',
  ],
  traded: [
    `{ variables: { '<b>metal</b>': { choices: ['steel', 'alloy'] }, width: { min: 1, max: 9 },
         ribs: { min: 1, max: 5, integer: true, when: { '<b>metal</b>': 'alloy' } } },
       goal: { mass: 'min', stiffness: 'max' },
       objective: ({ width, ribs = 0 }) => ({ mass: width * (ribs ? 0.7 : 1) + ribs, stiffness: 1e9 * Math.sqrt(width * (1 + ribs)), cost: ribs }) }`,
    '--max-evaluations 200',
    'front front-parallel front-table',
  ],
  threefold: [
    `{ bounds: Array(4).fill([0, 1]), goal: ['a', 'b', 'c'],
       objective: ([x, y, u, v]) => ({ a: x * x + (u - 0.3) ** 2, b: y * y + (v - 0.6) ** 2, c: 2 - x - y }) }`,
    '--max-evaluations 500 -o SmsEmoa',
    'front front-parallel front-table',
  ],
  wide: [
    `{ bounds: Array(100).fill([-4, 6]), objective: (x) => x.reduce((sum, t, i) => sum + t * t / (i + 1), 0) }`,
    '--max-evaluations 8000',
    'parallel importance',
  ],
};

/** Runs in the page. Gives the labels of charts that overlap another, or reach out of their chart. */
function clashes() {
  return [...document.querySelectorAll('.chart svg')].flatMap((svg) => {
    const frame = svg.closest('section').getBoundingClientRect();
    const labels = [...svg.querySelectorAll('text')]
      .map((text) => ({ text: text.textContent, box: text.getBoundingClientRect() }))
      .filter(({ text }) => text);
    const overlap = (a, b) =>
      Math.min(a.right, b.right) - Math.max(a.left, b.left) > 0 &&
      Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
    return labels
      .filter(
        ({ box }, k) =>
          box.left < frame.left ||
          box.right > frame.right ||
          labels.slice(0, k).some((other) => overlap(box, other.box)),
      )
      .map(({ text }) => `${svg.closest('section').id}: ${text}`);
  });
}

async function reportOn(name, context) {
  const [problem, flags] = RUNS[name];
  const folder = folderWith({ 'p.mjs': `let calls = 0; export default ${problem};` });
  const { stdout } = await cli(`run p.mjs --seed 1 --report run.html ${flags}`.split(' '), folder);
  return { stdout, page: await openPage(context, pathToFileURL(join(folder, 'run.html')).href) };
}

/** Drags between two places of a section's chart, which are given as shares of its size. */
async function drag(page, id, from, to) {
  const chart = page.locator(`#${id} .chart svg`);
  await chart.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await chart.boundingBox();
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
  await page.mouse.up();
}

const columnOf = async (page, place) =>
  (await page.locator(`#front-table td:nth-child(${place})`).allTextContents()).map(Number);

const checks = {
  async traded(page, stdout) {
    const masses = await columnOf(page, 1);
    expect(stdout).toContain(` ${masses.length} points, of which`);
    await page.locator('#front .members circle').first().hover({ force: true });
    await page.waitForSelector('#front [aria-label=tip] text');
    const tip = await page.textContent('#front [aria-label=tip]');
    expect(tip).toMatch(/mass = 1.*<b>metal<\/b> = steel.*width = 1/);
    expect(tip).not.toMatch(/ribs/);

    await drag(page, 'front', [0.3, 0.02], [0.5, 0.95]);
    const kept = await columnOf(page, 1);
    expect(kept.length).toBeGreaterThan(5);
    expect(kept).toEqual(masses.filter((mass) => mass >= kept[0] && mass <= kept.at(-1)));
    expect([kept[0] > 2, kept.at(-1) < 8]).toEqual([true, true]);
    await drag(page, 'front', [0.9, 0.8], [0.9, 0.8]);
    expect(await columnOf(page, 1)).toEqual(masses);
    expect(await page.locator('b').count()).toBe(0);
  },
  async threefold(page) {
    const all = await columnOf(page, 3);
    // The third of seven axes, from its top to its middle.
    await drag(page, 'front-parallel', [2.5 / 7, 0.08], [2.5 / 7, 0.526]);
    const kept = await columnOf(page, 3);
    expect(Math.min(...kept)).toBeCloseTo((Math.min(...all) + Math.max(...all)) / 2, 1);
    expect(Math.max(...kept)).toBe(Math.max(...all));
    await page.selectOption('#front select[aria-label=Up]', 'c');
    expect(await page.textContent('#front [aria-label="y-axis label"]')).toMatch(/c$/);
  },
  async constrained(page, stdout) {
    expect(stdout).toMatch(/Next: The best point lies on the limit of/);
    expect(await page.locator('#failures tbody tr').count()).toBe(1);
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('.save')]);
    const [header, first] = readFileSync(await download.path(), 'utf8').split('\r\n');
    expect(header).toBe(
      '\ufeffrank,value,violation,material,width,height,thickness of the wall,mass,stress,"\'@sag",evaluation',
    );
    expect(Number(first.split(',')[1])).toBeCloseTo(
      Number(await page.textContent('.figures dd')),
      4,
    );
    expect(await page.locator('b').count()).toBe(0);
  },
  async infeasible(page, stdout) {
    expect(stdout).toMatch(/@sag +0\.2\d* +at most 0\.1 +violated/);
    expect(await page.textContent('#constraints .warning')).toMatch(
      /No point met the limit on @sag/,
    );
    expect(await page.locator('#parallel path').count()).toBeGreaterThan(50);
    expect(await page.locator('#minima').count()).toBe(0);
  },
  noisy: (_, stdout) => expect(stdout).toMatch(/^lowest mean +(49|50)\.\d\d\d? ± 0\.\d\d\d?$/m),
  fitted: (_, stdout) => expect(stdout).toMatch(/amplitude +2\.\d{3,4} ± 0\.0\d{2,3}\n/),
  async measured(page, stdout) {
    expect(stdout).toMatch(/The measurement 4 is an outlier/);
    const charts = await page.$$eval('section:has(.chart)', (all) => all.map(({ id }) => id));
    expect(charts[0]).toBe('fit');
    for (const part of ['band', 'model', 'errors', 'outliers'])
      expect(await page.locator(`#fit .${part}`).count()).toBeGreaterThan(0);
  },
  wide: async (page) => expect(await page.textContent('#importance .name')).toBe('x1'),
};

test.for(Object.keys(RUNS))(
  'the %s run can be read on a phone and on a desk',
  async (name, context) => {
    const { stdout, page } = await reportOn(name, context);
    for (const width of [375, 1440]) {
      await page.setViewportSize({ width, height: 900 });
      await page.reload();
      await page.waitForFunction(() => document.querySelector('.chart:empty') === null);
      expect(await page.evaluate(clashes)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
      if (process.env.PICTURES)
        await page.screenshot({
          path: join(process.env.PICTURES, `${name}-${width}.png`),
          fullPage: true,
        });
    }
    const ids = await page.$$eval('section', (sections) => sections.map(({ id }) => id));
    expect(ids).toEqual(expect.arrayContaining(RUNS[name][2].split(' ')));
    // It opens with what the terminal has shown. The journal takes the time a moment apart.
    for (const text of await page.locator('header :is(dt, dd, td, p)').allTextContents())
      expect(stdout).toContain(text.replace(/ in [\d.]+ s$/, ''));
    await checks[name](page, stdout);
  },
);
