// Python's optimizers on the suites for many workers, small budgets, noise and integers. The
// argument chooses rows by a pattern. `globalts bench` gives the default's scores on the same problems.
// Where half of a suite was used for tuning, only the other half is run.
import { SUITES, targetsOf, type BenchProblem } from '@globalts/bench';
import { Random, type Variable } from '@globalts/core';
import { startPeer, type LinePeer } from './support/line-peer';
import { mean, printTable, seeds } from './support/report';

const INSTANCES = 3;

/** The budgets are evaluations for each variable, or with workers rounds. */
const ROWS: [suite: string, peer: string, budgets: number[], workers?: number][] = [
  ['bbob', 'CMA-ES', [100], 8],
  ['bbob', 'CMA-ES', [30, 100], 64],
  ['noisy', 'CMA-ES', [100, 1000]],
  ['bbob-integers', 'CMA-ES', [100, 1000]],
  ['rough', 'TPE', [10, 25]],
  ['rough', 'Gaussian process', [10, 25]],
  ['basins', 'TPE', [10, 25]],
  ['basins', 'Gaussian process', [10, 25]],
];

/** None of these peers plans by its budget, so one run gives the score at each. */
async function scoresOn(
  { label, bounds, variables, objective, noise }: BenchProblem,
  peer: LinePeer,
  limits: readonly number[],
  workers: number,
): Promise<number[]> {
  const { minimum = 0, instance } = label;
  const names = Object.keys(variables ?? {});
  const heightAt = (x: number[]) => {
    const point = variables ? Object.fromEntries(names.map((name, i) => [name, x[i]])) : x;
    return (objective?.(point as number[]) as number) - minimum;
  };
  const kinds = variables
    ? (Object.values(variables) as Variable[])
    : bounds.map(([min, max]) => ({ min, max }));
  const random = new Random(instance, -2);
  const scores: number[] = [];
  let [calls, lowest] = [0, Infinity];
  peer.send([kinds, workers, instance]);
  for (;;) {
    const [points, recommended] = (await peer.receive()) as [number[][], number[]];
    const values = points.map((x) => {
      const height = heightAt(x);
      lowest = Math.min(lowest, height);
      if (limits.includes(++calls)) {
        const reached = noise ? heightAt(recommended) : lowest;
        scores.push(mean(targetsOf(label).map((target) => Number(reached <= target))));
      }
      return minimum + (noise?.(height, random.normal()) ?? height);
    });
    peer.send(scores.length < limits.length ? values : null);
    if (scores.length === limits.length) return scores;
  }
}

const rows = [];
for (const [suite, name, budgets, workers] of ROWS) {
  if (!new RegExp(process.argv[2] ?? '').test(`${suite} ${name}`)) continue;
  const peer = startPeer('asking-peers.py', name);
  const all: number[][] = [];
  for (const instance of seeds(INSTANCES))
    for (const problem of SUITES.get(suite)?.problems(instance, workers ? [5, 10] : undefined) ??
      []) {
      if (problem.label.group === 'tuning') continue;
      const limits = budgets.map((budget) => budget * (workers ?? problem.label.dimension));
      all.push(await scoresOn(problem, peer, limits, workers ?? 1));
    }
  peer.close();
  const scores = budgets.map((_, k) => mean(all.map((each) => each[k])).toFixed(3));
  rows.push([suite, name, workers ?? 1, budgets.join(', '), scores.join(', ')]);
}
printTable(['suite', 'peer', 'workers', 'budgets', 'scores'], rows);
