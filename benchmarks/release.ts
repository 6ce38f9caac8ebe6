// This build beside an earlier one, whose commit or folder is the first argument: the points that
// each optimizer asks for, and the time per evaluation.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  bookProblem,
  CONSTRAINED_PROBLEMS,
  fitProblems,
  functions,
  shifted,
} from '@globalts/problems';
import { minimize, type Answer, type MinimizeOptions, type ModuleConfig } from 'globalts';
import { distOf, LAST_RELEASE } from './support/builds';
import { mean, median, printTable, secondsFor, seeds } from './support/report';

const [release = LAST_RELEASE, ...parts] = process.argv.slice(2);
const earlier = (await import(pathToFileURL(join(distOf(release), 'index.js')).href)) as {
  minimize: typeof minimize;
};
const BUILDS = [earlier.minimize, minimize];

const GLOBALS = 'Global PGlobal Mlsl Direct Glods Ssa Bayesian'.split(' ');
const LOCALS = [
  ...'Unirandi NUnirandi Rosenbrock NelderMead HookeJeeves Powell CoordinateScan'.split(' '),
  ...'Bfgs TrustRegion ResponseSurface CmaEs Subspace LatticeModel'.split(' '),
  ...'Sqp LeastSquares CuttingPlanes Projection'.split(' '),
];

interface Problem extends MinimizeOptions {
  readonly objective: (x: number[]) => Answer;
}

function problems(): Problem[] {
  const plain = ['Rastrigin', 'Branin', 'Shekel-5'].map((name) => shifted(bookProblem(name), 1));
  const [{ objective, bounds, inequalities, equalities }] = CONSTRAINED_PROBLEMS;
  const [fit] = fitProblems(1);
  const whole = { min: -9, max: 9, integer: true };
  return [
    ...plain.map((problem) => ({ objective: problem.objective, bounds: problem.bounds })),
    { objective, bounds, inequalities, equalities },
    { objective: (x) => ({ residuals: fit.residuals(x) }), bounds: fit.bounds },
    {
      objective: (x) => functions.levy(Object.values(x)),
      variables: { a: whole, b: whole, c: { min: -5, max: 5 } },
    },
  ];
}

/** How far apart the first two points lie that differ. Rounding grows from there on. */
function firstGap(before: readonly number[][], now: readonly number[][]): number {
  const k = now.findIndex((x, step) => x.join() !== before.at(step)?.join());
  if (k < 0) return before.length === now.length ? 0 : Infinity;
  return Math.max(...now[k].map((x, i) => Math.abs(x / (before.at(k)?.[i] ?? 0) - 1) || 0));
}

async function comparePoints(): Promise<void> {
  const rows = [];
  for (const name of [...GLOBALS, ...LOCALS]) {
    const optimizer = GLOBALS.includes(name) ? name : { module: 'PGlobal', localOptimizer: name };
    const maxEvaluations = name === 'Bayesian' ? 48 : 2500;
    const gaps = [];
    const shares = [];
    for (const { objective, ...problem } of problems()) {
      for (const parallelism of [1, 4, 16]) {
        const asked: number[][][] = [[], []];
        for (const [side, build] of BUILDS.entries()) {
          const noted = (x: number[]) => (asked[side].push(Object.values(x)), objective(x));
          await build(noted, { ...problem, optimizer, seed: 1, parallelism, maxEvaluations });
        }
        // Jobs that run side by side take turns by the clock, which decides nothing.
        const before = new Set(asked[0].map(String));
        if (parallelism === 1) gaps.push(firstGap(asked[0], asked[1]));
        else shares.push(mean(asked[1].map((x) => Number(before.has(String(x))))));
      }
    }
    rows.push([
      name,
      `${gaps.filter((gap) => gap === 0).length} of ${gaps.length}`,
      Math.max(...gaps).toExponential(0),
      `${shares.filter((share) => share === 1).length} of ${shares.length}`,
      Math.min(...shares).toFixed(3),
    ]);
  }
  const header = ['one worker: same points', 'largest first difference', '4 or 16: same points'];
  printTable(['optimizer', ...header, 'least share in common'], rows);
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

const PARTS = { points: comparePoints, time: compareTime };
for (const [name, compare] of Object.entries(PARTS))
  if (parts.length === 0 || parts.includes(name)) await compare();
