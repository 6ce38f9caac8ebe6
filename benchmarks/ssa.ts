// Ssa on the paper's Branin and Shubert: what it lists, beside Mlsl and Glods, and how it scales.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { functions } from '@globalts/problems';
import { minimize, type MinimizeOptions, type Result } from 'globalts';
import { median, printTable, seeds } from './support/report';
import { auditShubert } from './support/shubert-minima';

const USUAL_BUDGET = 100_000;

const cube = (dimension: number, side: number) =>
  Array.from({ length: dimension }, (): [number, number] => [-side, side]);
const onShubert = (options: MinimizeOptions) =>
  minimize(functions.shubert, { bounds: cube(2, 10), optimizer: 'Ssa', seed: 1, ...options });

/** The result, with `seconds` as the processor's time, which other processes do not inflate. */
async function timed(run: () => Promise<Result>): Promise<Result> {
  const before = process.cpuUsage();
  const result = await run();
  const { user, system } = process.cpuUsage(before);
  return { ...result, seconds: (user + system) / 1e6 };
}

/** Defaults were tuned on the seeds from 1001 on. */
async function overSeeds(run: (seed: number) => Promise<Result>, count = 3): Promise<Result[]> {
  const results = [];
  for (const seed of seeds(count)) results.push(await timed(() => run(seed)));
  return results;
}

function range(counts: readonly number[]): string {
  return [...new Set([Math.min(...counts), Math.max(...counts)])].join('–');
}

function cost(results: readonly Result[]): (string | number)[] {
  return [
    median(results.map(({ evaluations }) => evaluations)),
    median(results.map(({ seconds }) => seconds)).toFixed(2),
  ];
}

async function showBranin(): Promise<void> {
  const bounds: [number, number][] = [
    [-5, 10],
    [0, 15],
  ];
  const rows = [];
  for (const optimizer of ['Ssa', 'Mlsl', 'Glods']) {
    const runs = await overSeeds((seed) => minimize(functions.branin, { bounds, optimizer, seed }));
    rows.push([optimizer, range(runs.map(({ minima }) => minima.length)), ...cost(runs)]);
  }
  printTable(['Branin, no budget', 'minima', 'evaluations', 'CPU seconds'], rows);
}

async function showShubert(
  setups: Record<string, MinimizeOptions>,
  seedCount?: number,
): Promise<void> {
  const columns = ['interior', 'onBounds', 'false', 'doubled'] as const;
  const rows = [];
  for (const [name, options] of Object.entries(setups)) {
    const runs = await overSeeds((seed) => onShubert({ ...options, seed }), seedCount);
    const audits = runs.map(({ minima }) => auditShubert(minima));
    const counts = columns.map((column) => range(audits.map((audit) => audit[column])));
    rows.push([name, ...counts, ...cost(runs)]);
  }
  printTable(
    [
      'Shubert',
      'interior, of 722',
      'on bounds, of 39',
      'false',
      'doubled',
      'evaluations',
      'CPU seconds',
    ],
    rows,
  );
}

/** Each budget gets a process of its own, whose peak memory is then that of one run. */
function showScaling(): void {
  const rows = [1, 10].map((factor) => {
    const budget = factor * USUAL_BUDGET;
    const command = [fileURLToPath(import.meta.url), `--measure=${budget}`];
    return [budget, ...execFileSync(process.execPath, command).toString().trim().split(' ')];
  });
  const ratios = rows[0].map((usual, i) => (Number(rows[1][i]) / Number(usual)).toFixed(1));
  printTable(['budget', 'CPU seconds', 'peak MB'], [...rows, ['ratio', ...ratios.slice(1)]]);
}

async function measure(maxEvaluations: number): Promise<void> {
  const { seconds } = await timed(() => onShubert({ maxEvaluations }));
  console.log(seconds.toFixed(2), Math.round(process.resourceUsage().maxRSS / 1024));
}

const { values: flags } = parseArgs({ options: { measure: { type: 'string' } } });
if (flags.measure) {
  await measure(Number(flags.measure));
} else {
  await showBranin();
  await showShubert({
    'Ssa, no budget': {},
    'Ssa, HoS, g = 1/32': { optimizer: { module: 'Ssa', granularity: 1 / 32, depth: 1 } },
    'Ssa, HeD, g = 1/32, h = ∞': { optimizer: { module: 'Ssa', granularity: 1 / 32, depth: 0 } },
  });
  await showShubert(
    Object.fromEntries(
      [50_000, 200_000].flatMap((maxEvaluations) =>
        ['Ssa', 'Mlsl', 'Glods'].map((optimizer) => [
          `${optimizer}, ${maxEvaluations}`,
          { optimizer, maxEvaluations },
        ]),
      ),
    ),
    1,
  );
  showScaling();
}
