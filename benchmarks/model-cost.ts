// The default's own time for each evaluation where it models constraints or residuals, beside that
// of nlopt-js's BOBYQA on the same problem folded into one number.
import { dot, Random } from '@globalts/core';
import { minimize } from 'globalts';
import { loadNlopt } from './support/peers';
import { median, printTable, secondsFor, seeds } from './support/report';

const DIMENSION = 20;
const bounds = Array.from({ length: DIMENSION }, () => [-5, 5] as const);
const nlopt = await loadNlopt();

function rowsOf(count: number): number[][] {
  const random = new Random(1);
  return Array.from({ length: count }, () => bounds.map(() => random.normal() / 4));
}

function design(count: number) {
  const [aim, ...rows] = rowsOf(count + 1);
  return (x: number[]) => ({
    value: x.reduce((sum, t, i) => sum + (t - 12 * aim[i]) ** 2 + Math.sin(t), 0),
    inequalities: rows.map((row, k) => dot(row, x) + (k % 2) * 0.02 * dot(x, x) - 1),
  });
}

function fit(count: number) {
  const rows = rowsOf(count);
  return (x: number[]) => ({ residuals: rows.map((row) => Math.tanh(dot(row, x) / 3) - row[0]) });
}

type Answer = { value?: number; inequalities?: number[]; residuals?: number[] };

const folded = ({ value = 0, inequalities = [], residuals = [] }: Answer) =>
  inequalities.reduce(
    (sum, g) => sum + 100 * Math.max(g, 0) ** 2,
    value + dot(residuals, residuals),
  );

/** Microseconds for each evaluation, less those spent in the objective. */
async function ownTime(
  objective: (x: number[]) => Answer,
  run: (timed: typeof objective, seed: number) => unknown,
): Promise<number> {
  const times = [];
  for (const seed of seeds(3)) {
    let [calls, inside] = [0, 0];
    const timed = (x: number[]) => {
      const start = performance.now();
      const answer = objective(x);
      inside += performance.now() - start;
      calls++;
      return answer;
    };
    const seconds = await secondsFor(() => run(timed, seed));
    times.push((1e6 * seconds - 1e3 * inside) / calls);
  }
  return median(times);
}

const rows = [];
for (const [name, objective, maxEvaluations] of [
  ['50 constraints', design(50), 4000],
  ['1,000 residuals', fit(1000), 2000],
  ['10,000 residuals', fit(10_000), 600],
  ['100,000 residuals', fit(100_000), 300],
] as const) {
  const ours = await ownTime(objective, (timed, seed) =>
    minimize(timed, { bounds, seed, maxEvaluations }),
  );
  const start = bounds.map(() => 1);
  const theirs = await ownTime(objective, (timed) =>
    nlopt('LN_BOBYQA', (x) => folded(timed([...x])), bounds, start, 300, 1e-10),
  );
  rows.push([name, ours.toFixed(0), theirs.toFixed(0), (ours / theirs).toFixed(1)]);
}
printTable(['n = 20', 'Auto, µs', 'BOBYQA, µs', 'ratio'], rows);
