// Direct beside the published counts, beside NLopt's DIRECT in time, and its growth with the budget.
// `pnpm bench direct counts`, `time`, `memory` or `masters` runs one part.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { functions, shifted } from '@globalts/problems';
import { minimize } from 'globalts';
import {
  EPSILONS,
  JONES_PROBLEMS,
  jonesCost,
  VTDIRECT_PROBLEMS,
  vtdirectCost,
} from './support/direct-problems';
import { loadNlopt } from './support/peers';
import { median, printTable, secondsFor } from './support/report';

/** nlopt-js throws once its memory has to grow, which in 10 variables is near 52,000 evaluations. */
const TIMED = [
  [2, 100_000],
  [3, 100_000],
  [10, 50_000],
];
const ROUNDS = 9;

function shiftedRastrigin(dimension: number) {
  const minimizer = Array.from({ length: dimension }, () => 0);
  const bounds = minimizer.map(() => [-5.12, 5.12] as const);
  return shifted(
    { name: 'Rastrigin', objective: functions.rastrigin, bounds, minimizer, minimum: 0 },
    1,
  );
}

async function counts(): Promise<void> {
  const jones = [];
  for (const problem of JONES_PROBLEMS) {
    const original = await jonesCost(problem, {});
    const biased = await jonesCost(problem, { locallyBiased: true });
    jones.push([problem.name, original, problem.original, biased, problem.biased]);
  }
  printTable(['', 'Direct', 'DIRECT', 'locallyBiased', 'DIRECT-L'], jones);

  const rows = [];
  for (const [i, epsilon] of EPSILONS.entries()) {
    const ours = [];
    for (const problem of VTDIRECT_PROBLEMS) ours.push(await vtdirectCost(problem, epsilon));
    const label = epsilon && epsilon.toExponential();
    rows.push([`${label}, Direct`, ...ours]);
    rows.push([`${label}, paper`, ...VTDIRECT_PROBLEMS.map(({ printed }) => printed[i])]);
  }
  printTable(['ε', ...VTDIRECT_PROBLEMS.map(({ name }) => name)], rows);
}

async function time(): Promise<void> {
  const nlopt = await loadNlopt();
  const rows = [];
  for (const [dimension, maxEvaluations] of TIMED) {
    const { objective, bounds } = shiftedRastrigin(dimension);
    const center = bounds.map(() => 0);
    let calls = 0;
    const counted = (x: number[]) => (calls++, objective(x));
    const contenders = [
      () => minimize(counted, { bounds, optimizer: 'Direct', maxEvaluations }),
      () => nlopt('GN_DIRECT', counted, bounds, center, maxEvaluations, 0),
    ];
    const timings = contenders.map((): number[] => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, run] of contenders.entries()) {
        calls = 0;
        const seconds = await secondsFor(run);
        timings[i].push((1e6 * seconds) / calls);
      }
    }
    const [ours, theirs] = timings.map(median);
    rows.push([
      dimension,
      maxEvaluations,
      ...[ours, theirs, ours / theirs].map((figure) => figure.toFixed(2)),
    ]);
  }
  printTable(['variables', 'evaluations', 'Direct, µs', 'GN_DIRECT, µs', 'ratio'], rows);
}

type Trial = [dimension: number, parameters: object];

/** Runs in a process of its own, whose peak memory is then that of the one run. */
async function measure([dimension, parameters]: Trial): Promise<void> {
  const { objective, bounds } = shiftedRastrigin(dimension);
  const optimizer = { module: 'Direct', ...parameters };
  const before = process.resourceUsage().maxRSS;
  // A time limit lifts the limit on evaluations that a run otherwise has.
  const { evaluations, seconds } = await minimize(objective, {
    bounds,
    optimizer,
    maxSeconds: 600,
  });
  const peak = process.resourceUsage().maxRSS;
  const megabytes = [peak, peak - before].map((kibibytes) => Math.round((kibibytes * 1024) / 1e6));
  console.log(JSON.stringify([evaluations, seconds.toFixed(2), ...megabytes]));
}

function memory(): void {
  const trials: Record<string, Trial> = {
    '10 variables': [10, { maxEvaluations: 1e5 }],
    '10 variables, ten times the budget': [10, { maxEvaluations: 1e6 }],
    '10 variables, 5 best boxes': [10, { maxEvaluations: 1e6, bestBoxes: 5 }],
    '10 variables, 5,000 iterations, whole columns': [
      10,
      { maxIterations: 5000, limitColumns: false },
    ],
    '10 variables, 5,000 iterations, limited columns': [10, { maxIterations: 5000 }],
    '500 variables': [500, { maxEvaluations: 2e5 }],
  };
  const rows = Object.entries(trials).map(([name, trial]) => {
    const command = [fileURLToPath(import.meta.url), 'measure', JSON.stringify(trial)];
    const output = execFileSync(process.execPath, command, { encoding: 'utf8' });
    return [name, ...(JSON.parse(output) as (string | number)[])];
  });
  printTable(['', 'evaluations', 'seconds', 'peak MB', 'of which the run'], rows);
}

/** What the main thread and each of four workers hold at two million boxes. */
async function weigh(count: number): Promise<void> {
  const bytes = new Map<number, number>();
  const channel = new BroadcastChannel('memory');
  channel.onmessage = ({ data }) => bytes.set(...(data as [number, number]));
  const module = new URL('./objectives/weighed-rastrigin.js', import.meta.url);
  const optimizer = { module: 'Direct', masters: count };
  const options = { optimizer, threads: 4, maxEvaluations: 2e6 };
  let last: number[] = [];
  const onProgress = ({ evaluations }: { evaluations: number }) => {
    if (evaluations < 2e6) last = [...bytes].sort(([a], [b]) => a - b).map(([, size]) => size);
  };
  const { value } = await minimize({ module }, { ...options, onProgress });
  channel.close();
  console.log(JSON.stringify([value, ...last.map((size) => (size / 1e6).toFixed(0))]));
}

function masters(): void {
  const rows = [1, 4].map((count) => {
    const command = [fileURLToPath(import.meta.url), 'weigh', String(count)];
    const output = execFileSync(process.execPath, command, { encoding: 'utf8' });
    return [count, ...(JSON.parse(output) as (string | number)[])];
  });
  printTable(['masters', 'value', 'main thread, MB', 'worker 1', '2', '3', '4'], rows);
}

const part = process.argv.at(2);
if (part === 'measure') await measure(JSON.parse(process.argv[3]) as Trial);
if (part === 'weigh') await weigh(Number(process.argv[3]));
for (const [name, run] of Object.entries({ counts, time, memory, masters })) {
  if (part === undefined || part === name) await run();
}
