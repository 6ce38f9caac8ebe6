// Auto's own time for each evaluation beside that of nlopt-js's BOBYQA, and its memory in a long run.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Random, unitBox } from '@globalts/core';
import { functions, shifted } from '@globalts/problems';
import { minimize } from 'globalts';
import { loadNlopt } from './support/peers';
import { median, printTable, secondsFor, seeds } from './support/report';

const nlopt = await loadNlopt();

function problemIn(dimension: number, objective: (x: readonly number[]) => number) {
  const bounds = Array.from({ length: dimension }, () => [-5, 5] as const);
  return shifted({ name: '', objective, bounds, minimum: 0, minimizer: bounds.map(() => 0) }, 1);
}

const rows = [];
for (const [dimension, budget] of [
  [10, 1000],
  [10, 10_000],
  [10, 100_000],
  [100, 20_000],
]) {
  for (const name of ['rastrigin', 'rosenbrock', 'sharpRidge'] as const) {
    const { objective, bounds } = problemIn(dimension, functions[name]);
    let calls = 0;
    const counted = (x: number[]) => (calls++, objective(x));
    const restarted = (
      seed: number,
      search: (start: number[]) => unknown,
      evaluations = budget,
    ) => {
      for (const random = new Random(seed); calls < evaluations;)
        search(random.pointIn(unitBox(dimension)).map((x) => 5 * x));
    };
    const microseconds = async (run: (seed: number) => unknown) => {
      const times = [];
      for (const seed of seeds(Math.max(3, 20_000 / budget))) {
        calls = 0;
        times.push((1e6 * (await secondsFor(() => run(seed)))) / calls);
      }
      return median(times);
    };
    const bare = await microseconds((seed) => restarted(seed, counted));
    const ours = await microseconds((seed) =>
      minimize(counted, { bounds, seed, maxEvaluations: budget }),
    );
    const theirs = await microseconds((seed) =>
      restarted(seed, (start) => nlopt('LN_BOBYQA', counted, bounds, start, 1000, 1e-10), 1000),
    );
    rows.push([
      name,
      dimension,
      budget,
      (ours - bare).toFixed(1),
      (theirs - bare).toFixed(1),
      ((ours - bare) / (theirs - bare)).toFixed(2),
    ]);
  }
}
printTable(['function', 'n', 'evaluations', 'Auto, µs', 'BOBYQA, µs', 'ratio'], rows);

if (!process.argv.includes('--no-memory')) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const { objective, bounds } = problemIn(10, functions.rastrigin);
  const heaps: string[][] = [];
  let calls = 0;
  const watched = (x: number[]) => {
    if (++calls === 1e5 || calls === 1e6 || calls === 5e6 || calls === 1e7) {
      collect();
      const { heapUsed, rss } = process.memoryUsage();
      heaps.push([String(calls), (heapUsed / 1e6).toFixed(0), (rss / 1e6).toFixed(0)]);
    }
    return objective(x);
  };
  await minimize(watched, { bounds, seed: 1, maxEvaluations: 1e7 });
  printTable(['evaluations', 'live heap, MB', 'process, MB'], heaps);
}
