// This build beside an earlier one, whose dist/index.js is the first argument: the points that each
// optimizer asks for, the results with constraints, and the time per evaluation.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bookProblem, CONSTRAINED_PROBLEMS, functions, shifted } from '@globalts/problems';
import { minimize, type ModuleConfig } from 'globalts';
import { median, printTable, secondsFor, seeds } from './support/report';

const [path, ...parts] = process.argv.slice(2);
const earlier = (await import(pathToFileURL(resolve(path)).href)) as { minimize: typeof minimize };
const BUILDS = [earlier.minimize, minimize];

const GLOBALS = ['Auto', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa'];
const LOCALS = 'Unirandi Rosenbrock NelderMead HookeJeeves Powell Bfgs TrustRegion CmaEs'.split(
  ' ',
);

async function comparePoints(): Promise<void> {
  const problems = ['Rastrigin', 'Branin', 'Shekel-5'].map((name) => shifted(bookProblem(name), 1));
  const configs: [string, ModuleConfig][] = [
    ...GLOBALS.map((name): [string, ModuleConfig] => [name, name]),
    ...LOCALS.map((name): [string, ModuleConfig] => [
      name,
      { module: 'PGlobal', localOptimizer: name },
    ]),
  ];
  const rows = [];
  for (const [name, optimizer] of configs) {
    const same = [];
    for (const { objective, bounds } of problems) {
      for (const [seed, parallelism] of [
        [1, 1],
        [2, 1],
        [1, 4],
        [2, 16],
      ]) {
        const asked = [];
        for (const build of BUILDS) {
          const points: string[] = [];
          const noted = (x: number[]) => (points.push(x.join()), objective(x));
          await build(noted, { bounds, optimizer, seed, parallelism, maxEvaluations: 2500 });
          // Jobs that run side by side take turns by the clock, which decides nothing.
          asked.push((parallelism > 1 ? points.sort() : points).join(' '));
        }
        same.push(asked[0] === asked[1]);
      }
    }
    rows.push([name, `${same.filter(Boolean).length} of ${same.length}`]);
  }
  printTable(['optimizer', 'runs with the same points'], rows);
}

async function compareConstrained(): Promise<void> {
  const rows = [];
  for (const optimizer of GLOBALS) {
    const row: (string | number)[] = [optimizer];
    for (const build of BUILDS) {
      const costs = [];
      for (const { name: _, objective, minimum, ...problem } of CONSTRAINED_PROBLEMS) {
        for (const [seed, parallelism] of [
          [1, 1],
          [2, 1],
          [3, 4],
        ]) {
          const target = minimum + 1e-3 * Math.abs(minimum);
          const options = {
            ...problem,
            optimizer,
            seed,
            parallelism,
            target,
            maxEvaluations: 6000,
          };
          const { stopReason, evaluations } = await build(objective, options);
          if (stopReason === 'target') costs.push(evaluations);
        }
      }
      row.push(costs.length, median(costs));
    }
    rows.push(row);
  }
  printTable(['optimizer', 'solved before', 'median cost', 'solved now', 'median cost'], rows);
}

async function compareTime(): Promise<void> {
  const bounds = Array.from({ length: 5 }, () => [-4, 6]);
  const optimizers: Record<string, [ModuleConfig, number]> = {
    'Global with NelderMead': [
      { module: 'Global', patience: 0, localOptimizer: 'NelderMead' },
      5e5,
    ],
    Direct: ['Direct', 2e5],
    Auto: ['Auto', 1e5],
    Glods: ['Glods', 3e4],
  };
  const rows = [];
  for (const [name, [optimizer, maxEvaluations]] of Object.entries(optimizers)) {
    const times: number[][] = [[], []];
    for (const seed of seeds(9)) {
      for (const side of seed % 2 ? [0, 1] : [1, 0]) {
        const options = { bounds, optimizer, seed, maxEvaluations };
        const seconds = await secondsFor(() => BUILDS[side](functions.rastrigin, options));
        times[side].push((1e6 * seconds) / maxEvaluations);
      }
    }
    const [before, now] = times.map(median);
    rows.push([name, ...[before, now, now / before].map((number) => number.toFixed(2))]);
  }
  printTable(['optimizer', 'µs before', 'µs now', 'ratio'], rows);
}

const PARTS = { points: comparePoints, constrained: compareConstrained, time: compareTime };
for (const [name, compare] of Object.entries(PARTS))
  if (parts.length === 0 || parts.includes(name)) await compare();
