// How busy, and how useful, many workers are when the objective only waits.
import { setTimeout as wait } from 'node:timers/promises';
import { Random } from '@globalts/core';
import { bookProblem, shifted } from '@globalts/problems';
import { minimize, type MinimizeOptions } from 'globalts';
import { median, printTable, seeds } from './support/report';

const OPTIMIZERS = ['PGlobal', 'Mlsl', 'Glods', 'Ssa', 'Direct', 'Auto'];
const WAIT_MS = 20;
const WORKERS = 64;
const EVALUATIONS = 12_000;

/** The share of the workers' time that was spent inside the objective. */
async function busyShare(
  optimizer: string,
  drawWait: () => number,
  options: MinimizeOptions = {},
  workers = WORKERS,
): Promise<string> {
  const { objective, bounds } = shifted(bookProblem('Rastrigin'), 1);
  let busy = 0;
  let open = 0;
  const queued: (() => void)[] = [];
  const waiting = async (x: number[]) => {
    if (open++ >= workers) await new Promise<void>((begin) => queued.push(begin));
    const start = performance.now();
    await wait(drawWait());
    busy += performance.now() - start;
    open--;
    queued.shift()?.();
    return objective(x);
  };
  const { seconds } = await minimize(waiting, {
    bounds,
    optimizer,
    seed: 1,
    parallelism: workers,
    maxEvaluations: EVALUATIONS,
    ...options,
  });
  return ((100 * busy) / (workers * 1000 * seconds)).toFixed(0);
}

/** Seconds on a simulated clock, which moves on whenever the run can do nothing but wait. */
async function secondsToTarget(
  optimizer: string,
  parallelism: number,
  seed: number,
): Promise<number> {
  const { objective, bounds, minimum } = shifted(bookProblem('Shekel-10'), seed);
  const target = minimum + 1e-4;
  const due: (() => void)[] = [];
  let [rounds, reachedAt] = [0, Infinity];
  const tick = async () => {
    for (let seen = -1; seen !== due.length;) {
      seen = due.length;
      // The run hands over one result in each turn of the event loop.
      for (let turn = 0; turn < 2 * parallelism + 2; turn++) await new Promise(setImmediate);
    }
    rounds++;
    for (const answer of due.splice(0)) answer();
  };
  const waiting = async (x: number[]) => {
    await new Promise<void>((resolve) => due.push(resolve) === 1 && void tick());
    const value = objective(x);
    if (value <= target) reachedAt = Math.min(reachedAt, rounds);
    return value;
  };
  await minimize(waiting, {
    bounds,
    optimizer,
    seed,
    parallelism,
    target,
    maxEvaluations: 100_000,
  });
  return (reachedAt * WAIT_MS) / 1000;
}

const random = new Random(1);
// From 3.6 to 36 ms, which has the same mean.
const uneven = () => (WAIT_MS * random.between(1, 10)) / 5.5;

const rows = [];
for (const optimizer of process.argv.length > 2 ? process.argv.slice(2) : OPTIMIZERS) {
  const row = [
    optimizer,
    await busyShare(optimizer, () => WAIT_MS),
    await busyShare(optimizer, uneven),
    await busyShare(optimizer, uneven, { ordered: false }),
  ];
  for (const parallelism of [1, 8, WORKERS]) {
    const times = [];
    for (const seed of seeds(11)) times.push(await secondsToTarget(optimizer, parallelism, seed));
    row.push(median(times).toFixed(1));
  }
  rows.push(row);
}
printTable(
  [
    'optimizer',
    'busy %, even waits',
    'uneven, ordered',
    'uneven, unordered',
    's to target, 1 worker',
    '8',
    '64',
  ],
  rows,
);

const sixteen = [];
for (const options of [{}, { parallelism: 22 }, { ordered: false }]) {
  const all = { maxEvaluations: 3000, ...options };
  sixteen.push(await busyShare('Auto', () => random.between(10, 100), all, 16));
}
printTable(
  ['16 workers, 10 to 100 ms', 'busy %', 'with parallelism 22', 'unordered'],
  [['Auto', ...sixteen]],
);
