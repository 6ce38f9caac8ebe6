// Glods by its defaults: `pnpm bench glods [minima] [model] [rounds] [growth] [speed]`, all if none is named.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import {
  enumerateMinima,
  functions,
  glodsProblems,
  isSameMinimum,
  shifted,
  uncountedGlodsProblems,
  type CountedProblem,
} from '@globalts/problems';
import { minimize } from 'globalts';
import { median, printTable, secondsFor, seeds } from './support/report';

type Objective = (x: readonly number[]) => number;

const USUAL_BUDGET = 20_000;
const cube = (dimension: number) =>
  Array.from({ length: dimension }, (): [number, number] => [-4, 6]);

async function minimaFound(): Promise<void> {
  const rows = [];
  for (const problem of glodsProblems) {
    const { name, objective, bounds } = problem;
    const known = enumerateMinima(problem);
    const cells = [];
    let wrong = 0;
    for (const maxEvaluations of [2000, USUAL_BUDGET]) {
      const counts = [];
      for (const seed of seeds(3)) {
        const options = { bounds, optimizer: 'Glods', maxEvaluations, seed };
        const { minima } = await minimize(objective, options);
        const found = known.filter((x) => minima.some((own) => isSameMinimum(own.x, x, bounds)));
        counts.push(found.length);
        wrong += minima.length - found.length;
      }
      cells.push(counts.join(', '));
    }
    rows.push([name, bounds.length, problem.printedMinima, known.length, ...cells, wrong]);
  }
  const header = ['problem', 'n', 'thesis', 'enumerated', 'found in 2,000', 'in 20,000'];
  printTable([...header, 'false or doubled'], rows);
}

/**
 * An objective whose every call takes one round of a simulated clock. The round ends when the run
 * has stopped making calls, and answers all that are open.
 */
function onClock(objective: Objective) {
  let mostAtOnce = 0;
  const open: (() => void)[] = [];
  const clock = {
    rounds: 0,
    objective: (x: number[]) => {
      if (open.length === 0) void endRound();
      return new Promise<number>((resolve) => open.push(() => resolve(objective(x))));
    },
  };

  async function endRound(): Promise<void> {
    // The run takes a turn of the event loop for each result that it hands to the optimizer.
    for (let quiet = 0, seen = 0; quiet < mostAtOnce + 4; seen = open.length) {
      await setImmediate();
      quiet = open.length === seen ? quiet + 1 : 0;
    }
    clock.rounds++;
    mostAtOnce = Math.max(mostAtOnce, open.length);
    for (const answer of open.splice(0)) answer();
  }
  return clock;
}

interface Setup {
  readonly parallelism: number;
  readonly optimizer: { module: string; level: number; pollOrder: string };
}

/** The round by which the objective has been called next to every minimum. */
async function roundsToAll(problem: CountedProblem, known: number[][], setup: Setup, seed: number) {
  const { objective, bounds } = problem;
  const controller = new AbortController();
  let missing = known;
  let rounds = Infinity;
  const clock = onClock((x) => {
    missing = missing.filter((minimizer) => !isSameMinimum(minimizer, x, bounds));
    if (missing.length === 0 && rounds === Infinity) {
      rounds = clock.rounds;
      controller.abort();
    }
    return objective(x);
  });
  const { signal } = controller;
  await minimize(clock.objective, { ...setup, bounds, seed, signal, maxEvaluations: 50_000 });
  return rounds;
}

async function roundsNeeded(): Promise<void> {
  const names = ['Branin', 'Hartman-3', 'Hartman-6', 'Periodic', 'Shekel-5', 'Six-hump camel'];
  const problems = glodsProblems.filter(({ name }) => names.includes(name));
  const known = problems.map(enumerateMinima);
  const toAll = [];
  const toBudget = [];
  for (const parallelism of [1, 12, 64]) {
    for (const level of parallelism === 1 ? [1] : [1, 2, 3]) {
      for (const pollOrder of parallelism === 1 ? ['ordered'] : ['ordered', 'unordered']) {
        const setup = { parallelism, optimizer: { module: 'Glods', level, pollOrder } };
        const label = [parallelism, level, pollOrder];
        const medians = [];
        for (const [i, problem] of problems.entries()) {
          const rounds = [];
          for (const seed of seeds(5))
            rounds.push(await roundsToAll(problem, known[i], setup, seed));
          medians.push(median(rounds));
        }
        toAll.push([...label, ...medians]);

        const clock = onClock(functions.rastrigin);
        const options = { ...setup, bounds: cube(4), seed: 1, maxEvaluations: 12_000 };
        const { evaluations, minima } = await minimize(clock.objective, options);
        const busy = (100 * evaluations) / (parallelism * clock.rounds);
        toBudget.push([...label, clock.rounds, busy.toFixed(0), minima.length]);
      }
    }
  }
  const header = ['workers', 'level', 'polls'];
  printTable([...header, ...problems.map(({ name }) => name)], toAll);
  printTable([...header, 'rounds for 12,000', 'busy, %', 'minima'], toBudget);
}

/** Read once, since a run stays on the heap until the next has begun. */
let idleMegabytes: number | undefined;

/** CPU seconds, and the megabytes that are alive at the last evaluation. */
async function costOf(objective: Objective, dimension: number, maxEvaluations: number) {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const seconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const megabytes = () => {
    collect();
    return process.memoryUsage().heapUsed / 2 ** 20;
  };
  const before = { megabytes: (idleMegabytes ??= megabytes()), seconds: seconds() };
  let cost: number[] = [];
  let calls = 0;
  const watched = (x: number[]) => {
    if (++calls === maxEvaluations)
      cost = [seconds() - before.seconds, megabytes() - before.megabytes];
    return objective(x);
  };
  await minimize(watched, { bounds: cube(dimension), optimizer: 'Glods', seed: 1, maxEvaluations });
  return cost;
}

async function growth(): Promise<void> {
  const rows = [];
  for (const [name, objective, dimension] of [
    ['Rastrigin', functions.rastrigin, 2],
    ['Rastrigin', functions.rastrigin, 10],
    ['Sphere', functions.sphere, 6],
  ] as const) {
    await costOf(objective, dimension, USUAL_BUDGET);
    const usual = await costOf(objective, dimension, USUAL_BUDGET);
    const tenfold = await costOf(objective, dimension, 10 * USUAL_BUDGET);
    const cells = usual.flatMap((amount, i) => [amount, tenfold[i], tenfold[i] / amount]);
    rows.push([name, dimension, ...cells.map((cell) => cell.toFixed(cell < 1 ? 2 : 1))]);
  }
  const columns = (unit: string) => [`${unit} at 20,000`, 'at 200,000', 'ratio'];
  printTable(['problem', 'n', ...columns('s'), ...columns('MB')], rows);
}

/** Moré and Wild's data profiles, on copies whose minimum is moved away from the centre. */
async function modelSearch(): Promise<void> {
  const budgets = [10, 30, 100, 300, 1000];
  const counted = glodsProblems.map((problem) => {
    const minimum = Math.min(...enumerateMinima(problem).map(problem.objective));
    return () => ({ ...problem, minimum });
  });
  const uncounted = uncountedGlodsProblems.map(
    (problem) => (seed: number) =>
      /Schwefel|Paviani|Gulf|Kowalik|Neumaier/.test(problem.name)
        ? problem
        : shifted(problem, seed),
  );
  const rows = [];
  for (const searchStep of ['samples', 'radialBasis']) {
    const costs: number[] = [];
    for (const seed of seeds(3)) {
      for (const { objective, bounds, minimum } of [...counted, ...uncounted].map((of) =>
        of(seed),
      )) {
        const height = Math.abs(
          objective(bounds.map(([min, max]) => 0.3 * min + 0.7 * max)) - minimum,
        );
        const { stopReason, evaluations } = await minimize(objective, {
          ...{
            bounds,
            seed,
            maxEvaluations: 1000 * bounds.length,
            target: minimum + 1e-4 * height,
          },
          optimizer: { module: 'Glods', searchStep },
        });
        costs.push(stopReason === 'target' ? evaluations / bounds.length : Infinity);
      }
    }
    const shareWithin = (budget: number) =>
      costs.filter((cost) => cost <= budget).length / costs.length;
    rows.push([searchStep, ...budgets.map((budget) => shareWithin(budget).toFixed(2))]);
  }
  printTable(['search step', ...budgets.map((budget) => `${budget}·n`)], rows);
}

async function speed(): Promise<void> {
  const rows = [];
  for (const n of [2, 5, 10]) {
    const options = { bounds: cube(n), seed: 1, maxEvaluations: 1e6 };
    const time = (optimizer: { module: string; patience?: number }) =>
      secondsFor(() => minimize(functions.rastrigin, { ...options, optimizer }));
    const [global, glods] = [
      await time({ module: 'Global', patience: 0 }),
      await time({ module: 'Glods' }),
    ];
    rows.push([n, global.toFixed(1), glods.toFixed(1), (glods / global).toFixed(1)]);
  }
  printTable(['a million evaluations, n', 'Global, s', 'Glods, s', 'ratio'], rows);

  const module = new URL('objectives/brief-rastrigin.js', import.meta.url);
  const time = (threads: number) =>
    secondsFor(() =>
      minimize(
        { module },
        { bounds: cube(5), optimizer: 'Glods', seed: 1, maxEvaluations: 50_000, threads },
      ),
    );
  const [one, two] = [await time(1), await time(2)];
  printTable(
    ['65 µs an evaluation: one thread, s', 'two', 'ratio'],
    [[one, two, two / one].map((cell) => cell.toFixed(2))],
  );
}

const parts = { minima: minimaFound, model: modelSearch, rounds: roundsNeeded, growth, speed };
const chosen = process.argv.slice(2);
for (const [name, part] of Object.entries(parts)) {
  if (chosen.length === 0 || chosen.includes(name)) await part();
}
