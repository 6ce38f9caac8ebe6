// Time per evaluation on a cheap objective, beside two other Nelder-Mead codes from random starts.
import { Random } from '@globalts/core';
import { functions } from '@globalts/problems';
import { minimize } from 'globalts';
import { loadFmin, loadNlopt } from './support/peers';
import { median, printTable, secondsFor, seeds } from './support/report';

const EVALUATIONS = 1_000_000;
const ROUNDS = 7;

const bounds = Array.from({ length: 5 }, () => [-5.12, 5.12] as const);
const box = { lower: bounds.map(([min]) => min), upper: bounds.map(([, max]) => max) };
const shift = new Random(0).pointIn(box).map((coordinate) => coordinate / 2);
const moved = shift.slice();

let calls = 0;
function objective(x: number[]): number {
  calls++;
  for (let i = 0; i < moved.length; i++) moved[i] = x[i] - shift[i];
  return functions.rastrigin(moved);
}

const nlopt = await loadNlopt();
const fmin = loadFmin();
const restarted = (search: (start: number[]) => unknown) => (seed: number) => {
  for (const random = new Random(seed); calls < EVALUATIONS;) search(random.pointIn(box));
};

const contenders: Record<string, (seed: number) => unknown> = {
  'the objective alone': restarted((start) => {
    for (let i = 0; i < 500; i++) objective(start);
  }),
  'globalts, Global with NelderMead': (seed) =>
    minimize(objective, {
      bounds,
      seed,
      maxEvaluations: EVALUATIONS,
      optimizer: { module: 'Global', patience: 0, localOptimizer: 'NelderMead' },
    }),
  'nlopt-js, LN_NELDERMEAD': restarted((start) =>
    nlopt('LN_NELDERMEAD', objective, bounds, start, 5000, 1e-8),
  ),
  'fmin, nelderMead': restarted((start) => fmin.nelderMead(objective, start, {})),
};

const timings = new Map(Object.keys(contenders).map((name) => [name, [] as number[]]));
for (const seed of seeds(ROUNDS)) {
  for (const [name, run] of Object.entries(contenders)) {
    calls = 0;
    const seconds = await secondsFor(() => run(seed));
    timings.get(name)?.push((1e6 * seconds) / calls);
  }
}

const rows = [...timings].map(([name, times]) => ({ name, time: median(times) }));
printTable(
  ['', 'µs per evaluation', 'ratio to globalts'],
  rows.map(({ name, time }) => [name, time.toFixed(2), (time / rows[1].time).toFixed(2)]),
);
