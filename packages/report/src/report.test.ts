import {
  appendFileSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { openPage } from '../../../test/support/chromium';
import { cli, folderWith, inRepository, linesOf, startCli } from '../../../test/support/files';
import { timeless } from '../../../test/support/objectives';
import { Random } from '../../core/src';
import { Reservoir } from './reservoir';

const MARKUP = '</script><!--<img src=x onerror="document.title=`run`">&amp;';

const PROBLEM = `import { appendFileSync } from 'node:fs';
  const name = ${JSON.stringify(MARKUP)};
  export default {
    variables: { depth: { min: -3, max: 3 }, [name]: { min: 0.01, max: 100, log: true }, count: { min: 1, max: 4, integer: true } },
    objective({ depth, [name]: rate, count }) {
      appendFileSync('calls', '.');
      if (depth > 2.5) throw new Error(name);
      return Math.cos(5 * depth) + 0.1 * depth + Math.log(rate) ** 2 + count;
    },
  };`;
const FLAGS = ['--seed', '1', '--max-evaluations', '1500', '--on-error', 'skip', '--json'];

async function succeed(folder, ...args) {
  const { code, stdout, stderr } = await cli(args, folder);
  expect(code, stderr).toBe(0);
  return args.includes('--json') ? JSON.parse(stdout) : stdout;
}

const dataIn = (folder, name = 'run.html') =>
  JSON.parse(/id="data">(.*?)<\/script>/s.exec(readFileSync(join(folder, name), 'utf8'))[1]);
const open = (context, folder) => openPage(context, pathToFileURL(join(folder, 'run.html')).href);
const column = (page, section, n) =>
  page.locator(`#${section} tbody td:nth-child(${n})`).allTextContents();

describe('in Chromium', () => {
  test('a report shows the run, and keeps names and messages as text', async (context) => {
    const folder = folderWith({ 'p.mjs': PROBLEM });
    const result = await succeed(folder, 'run', 'p.mjs', ...FLAGS, '--report', 'run.html');
    expect(statSync(join(folder, 'calls')).size).toBe(result.evaluations);
    expect(readdirSync(folder).sort()).toEqual(['calls', 'p.mjs', 'run.html']);

    const page = await open(context, folder);
    expect(await page.textContent('#command')).toContain('--on-error skip');
    expect(Number(await page.textContent('.figures dd'))).toBeCloseTo(result.value, 6);
    expect(await page.textContent('.facts')).toContain(`1,500 (${result.failures} failed)`);
    expect(await page.textContent('.warning')).toContain('on a bound of count');
    expect(await page.locator('#minima th').allTextContents()).toEqual([
      'rank',
      'value',
      'depth',
      MARKUP,
      'count',
    ]);
    expect(await column(page, 'failures', 1)).toEqual([`${result.failures}`]);
    expect(await column(page, 'failures', 2)).toEqual([MARKUP]);
    expect(result.failures).toBeGreaterThan(0);

    const depths = result.minima.map(({ x }) => x.depth).sort((a, b) => a - b);
    expect(depths.length).toBeGreaterThan(2);
    for (const order of [depths, depths.toReversed()]) {
      await page.click('#minima th:nth-child(3) button');
      expect((await column(page, 'minima', 3)).map(Number)).toEqual(
        order.map((x) => expect.closeTo(x, 5)),
      );
    }

    // The rings must stand in the order of the chosen variable.
    await page.getByLabel('Across').selectOption({ index: 0 });
    await page.getByLabel('Up').selectOption({ index: 2 });
    const places = await page.$$eval('#samples .minima circle', (rings) =>
      rings.map((ring) => ring.cx.baseVal.value),
    );
    const ranks = (list) => list.map((a) => list.filter((b) => b < a).length);
    expect(ranks(places)).toEqual(ranks(result.minima.map(({ x }) => x.depth)));
    expect(await page.textContent('#samples [aria-label="y-axis label"]')).toContain('count');

    await drawEveryChoice(page);
    expect(await page.locator('#parallel path').count()).toBeGreaterThan(result.minima.length);
    expect([await page.locator('img').count(), await page.title()]).toEqual([
      0,
      'p.mjs · globalts',
    ]);
  });

  test.for([
    ['one variable', '{ bounds: [[0, 1]], objective: ([x]) => Math.sin(9 * x) }'],
    ['a constant on a fixed box', '{ bounds: [[2, 2], [1, 1]], objective: () => 7 }'],
    ['no point that succeeds', '{ bounds: [[0, 1], [0, 1]], objective: () => NaN }'],
    [
      'no feasible point',
      '{ bounds: [[0, 1], [0, 1]], objective: ([x]) => x, inequalities: [([, y]) => y + 1] }',
    ],
    ['minus infinity', '{ bounds: [[0, 1], [0, 1]], objective: ([x]) => Math.log(x) }'],
    ['extreme boxes', '{ bounds: [[0, 1e-19], [1e15, 2e15]], objective: ([x, y]) => x * y }'],
    ['30 variables', '{ bounds: Array(30).fill([0, 1]), maximize: true, objective: (x) => x[29] }'],
  ])('a run with %s is drawn', async ([, problem], context) => {
    const folder = folderWith({ 'p.mjs': `export default ${problem};` });
    await cli(
      ['run', 'p.mjs', '--seed', '1', '--max-evaluations', '200', '--report', 'run.html'],
      folder,
    );
    const page = await open(context, folder);
    await drawEveryChoice(page);
    expect(await page.locator('section:not(:has(svg, table, pre, .bar))').count()).toBe(0);
  });

  test('a million evaluations make a small page, with the true best point', async (context) => {
    const folder = folderWith({
      'p.mjs': 'export default { bounds: Array(4).fill([0, 1]), objective: () => 9 };',
    });
    await succeed(folder, 'run', 'p.mjs', '--max-evaluations', '1', '--journal', 'run.jsonl');
    const random = new Random(1);
    let lowest = Infinity;
    for (let job = 0; job < 100; job++) {
      const lines = Array.from({ length: 10_000 }, (_, step) => {
        const x = Array.from({ length: 4 }, () => random.uniform());
        const value = x[0] < 0.1 ? 'NaN' : x[1] + x[2];
        if (value < lowest) lowest = value;
        return `${JSON.stringify({ x, value, job, step })}\n`;
      });
      appendFileSync(join(folder, 'run.jsonl'), lines.join(''));
    }
    await succeed(folder, 'report', 'run.jsonl');
    expect(statSync(join(folder, 'run.html')).size).toBeLessThan(3e6);

    const page = await open(context, folder);
    await page.waitForSelector('#samples circle');
    expect(Number(await page.textContent('.figures dd')) / lowest).toBeCloseTo(1, 6);
    expect(await page.textContent('.facts')).toContain('1,000,001');
    expect(await page.locator('*').count()).toBeLessThan(15_000);
  });
});

async function drawEveryChoice(page) {
  await page.waitForSelector('#samples svg');
  for (const menu of await page.locator('select').all()) {
    const last = (await menu.locator('option').count()) - 1;
    for (const index of new Set([0, Math.min(1, last), last])) await menu.selectOption({ index });
  }
}

test('the widest problem, with the longest messages, stays under 3 MB', async () => {
  const folder = folderWith({
    'p.mjs': 'export default { bounds: Array(1000).fill([-1, 1]), objective: () => 9 };',
  });
  await succeed(folder, 'run', 'p.mjs', '--max-evaluations', '1', '--journal', 'run.jsonl');
  const x = Array(1000).fill(-1.2345678901234567e-100);
  const lines = [
    ...Array(200).fill({ x, value: 1, job: 0, step: 0 }),
    ...Array(200).fill({ x, value: 'NaN', reason: '<'.repeat(2500), job: 0, step: 0 }),
    { minima: Array(200).fill({ x, value: 1 }) },
  ];
  appendFileSync(
    join(folder, 'run.jsonl'),
    lines.map((line) => `${JSON.stringify(line)}\n`).join(''),
  );
  await succeed(folder, 'report', 'run.jsonl');
  expect(dataIn(folder)).toMatchObject({ evaluations: 401, minimaFound: 200 });
  expect(statSync(join(folder, 'run.html')).size).toBeLessThan(3e6);
});

test.each([
  ...['Auto', 'Direct', 'Ssa'].map((name) => ({ module: name })),
  {
    module: 'Global',
    localOptimizer: inRepository('examples/discrete-climber/DiscreteClimber.ts'),
  },
])('the config and the command in a report repeat a run of $module', async (config) => {
  const folder = folderWith({
    'first.json': JSON.stringify(config),
    'p.mjs': `export default { bounds: [[-2, 2], [-2, 2]], maximize: true,
      objective: ([x, y]) => Math.sin(4 * x) * y, equalities: [([x, y]) => 1e-3 * (x * x + y * y - 2)] };`,
  });
  const limits = ['--max-evaluations', '900', '--parallelism', '3', '--target', '5', '--json'];
  const first = await succeed(
    folder,
    'run',
    'p.mjs',
    '-o',
    'first.json',
    ...limits,
    '--seed',
    '7',
    '--report',
    'run.html',
  );
  const { config: resolved, flags, best, minima } = dataIn(folder);
  expect(best).toMatchObject({
    x: first.x,
    value: `${first.value}`,
    violation: first.violation ?? 0,
  });
  expect(minima).toEqual(first.minima);

  writeFileSync(join(folder, 'config.json'), JSON.stringify(resolved));
  const again = await succeed(
    folder,
    'run',
    'p.mjs',
    '-o',
    'config.json',
    ...flags.split(' '),
    '--json',
  );
  expect(timeless(again)).toEqual(timeless(first));
});

test('a running journal is drawn, and the run goes on undisturbed', async () => {
  const folder = folderWith({
    'p.mjs': `import { existsSync } from 'node:fs';
      import { setTimeout } from 'node:timers/promises';
      let calls = 0;
      export default { bounds: [[0, 1]], async objective([x]) {
        if (++calls === 21) console.error('waiting');
        while (calls > 20 && !existsSync('run.html')) await setTimeout(10);
        await setTimeout(1);
        return x;
      } };`,
  });
  const { output, ended } = startCli(
    ['run', 'p.mjs', '--max-evaluations', '30', '--journal', 'run.jsonl'],
    folder,
  );
  await vi.waitUntil(() => output.stderr.includes('waiting'), 60_000);
  await succeed(folder, 'report', 'run.jsonl');
  expect([dataIn(folder).evaluations, dataIn(folder).ending]).toEqual([20, undefined]);

  expect((await ended).code).toBe(0);
  await succeed(folder, 'report', 'run.jsonl', '--report', 'end.html');
  expect(dataIn(folder, 'end.html')).toMatchObject({
    evaluations: 30,
    ending: expect.stringContaining('budget'),
  });
});

test.each(readdirSync(inRepository('test/fixtures/journals')))(
  'the sample %s is drawn',
  async (name) => {
    const folder = folderWith();
    copyFileSync(inRepository(`test/fixtures/journals/${name}`), join(folder, 'run.jsonl'));
    await succeed(folder, 'report', 'run.jsonl');
    const paid = readFileSync(join(folder, 'run.jsonl'), 'utf8').match(
      /^\{"x":.*"(value|outputs)":/gm,
    );
    const lost = linesOf(join(folder, 'run.jsonl')).flatMap((line) => JSON.parse(line).lost ?? []);
    expect(dataIn(folder).evaluations).toBe(paid.length - lost.length);
  },
);

test.each([
  [['missing.jsonl'], 'no such journal'],
  [['empty.jsonl'], 'still empty'],
  [['notes.txt'], 'not a globalts journal'],
  [['empty.jsonl', '--report', 'empty.jsonl'], 'for something else'],
])('report %j is refused', async (args, message) => {
  const folder = folderWith({ 'empty.jsonl': '', 'notes.txt': 'hello' });
  const { code, stderr } = await cli(['report', ...args], folder);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(readdirSync(folder)).toHaveLength(2);
});

test('a reservoir holds every part of a stream in equal shares', () => {
  const reservoir = new Reservoir(4000);
  for (let i = 0; i < 100_000; i++) reservoir.offer(() => Math.floor(i / 25_000));
  for (const quarter of [0, 1, 2, 3])
    expect(reservoir.items.filter((item) => item === quarter).length / 4000).toBeCloseTo(0.25, 1.3);
});
