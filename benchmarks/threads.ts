// PGlobal's speed-up on two threads, beside that of two bare threads that only call the objective.
import { once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { minimize, type Result } from 'globalts';
import { median, printTable, secondsFor, seeds } from './support/report';

// The arguments: the evaluations, and how the objective reads its argument, `indexed` or `for-of`.
const EVALUATIONS = Number(process.argv[2] ?? 50_000);
process.env.LOOP = process.argv[3] ?? 'indexed';
const ROUNDS = 9;
const COST_SECONDS = 65e-6;

const module = new URL('./objectives/costly-rastrigin.js', import.meta.url);

function onBareThreads(threads: number, evaluations: number): Promise<number> {
  const file = new URL('./objectives/bare-thread.js', import.meta.url);
  const run = () => once(new Worker(file, { workerData: evaluations / threads }), 'exit');
  return secondsFor(() => Promise.all(Array.from({ length: threads }, run)));
}

process.env.REPETITIONS = '1000';
const samples = [];
while (samples.length < 5) samples.push(await onBareThreads(1, 15_000));
process.env.REPETITIONS = String(Math.ceil((1000 * COST_SECONDS * 15_000) / median(samples)));

const rounds: { bare: number[]; ours: number[]; isSame: boolean }[] = [];
for (const seed of seeds(ROUNDS)) {
  const results: Result[] = [];
  const bare = [];
  const ours = [];
  for (const threads of [1, 2]) {
    const options = {
      seed,
      threads,
      parallelism: 2,
      maxEvaluations: EVALUATIONS,
      optimizer: { module: 'PGlobal', patience: 0 },
    };
    bare.push(await onBareThreads(threads, EVALUATIONS));
    ours.push(
      await secondsFor(async () =>
        results.push({ ...(await minimize({ module }, options)), seconds: 0 }),
      ),
    );
  }
  rounds.push({ bare, ours, isSame: isDeepStrictEqual(results[0], results[1]) });
}

const [bare, ours] = (['bare', 'ours'] as const).map((side) => {
  const [one, two] = [0, 1].map((i) => median(rounds.map((round) => round[side][i])));
  return { one, two, speedUp: one / two };
});
printTable(
  ['', 'one thread, s', 'two threads, s', 'speed-up'],
  Object.entries({ 'bare threads': bare, PGlobal: ours }).map(([name, times]) => [
    name,
    ...Object.values(times).map((time) => time.toFixed(2)),
  ]),
);
console.log(
  `Objective: ${((1e6 * ours.one) / EVALUATIONS).toFixed(0)} µs. Share of the bare speed-up: ${((100 * ours.speedUp) / bare.speedUp).toFixed(0)} %.`,
);
console.log(
  `The same result as inline in ${rounds.filter(({ isSame }) => isSame).length} of ${ROUNDS} rounds.`,
);
