// The default beside SciPy's local solvers, on the held-out halves of the suites `constrained` and
// `fits`. It needs SciPy 1.14 or later, under `python3` or the interpreter that PYTHON names.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import {
  CallCounter,
  DEFAULT_PRECISION,
  evaluationsTo,
  suiteOfDesigns,
  suiteOfFits,
  targetsOf,
  type BenchProblem,
  type Report,
} from '@globalts/bench';
import { localPeer } from './support/local-peer';
import { mean, printTable, seeds } from './support/report';

const [only = '', group = 'held-out'] = process.argv.slice(2);
const BUDGETS = [20, 50, 100, 200];
const INSTANCES = 3;
/** The peers end on either side of an inequality, so they are forgiven this much. We are not. */
const SLACK = 1e-6;

function scoresOfDefault(suite: string): number[] {
  const cli = fileURLToPath(new URL('cli.js', import.meta.resolve('globalts')));
  const flags = [
    `--budget=${BUDGETS.join()}`,
    `--instances=${INSTANCES}`,
    '--seeds=1',
    `--only=${group}`,
  ];
  const options = { encoding: 'utf8', maxBuffer: Infinity } as const;
  const report = execFileSync(process.execPath, [cli, 'bench', suite, '--json', ...flags], options);
  return (JSON.parse(report) as Report).budgets.map(({ slices }) => slices[0].optimizers[0].score);
}

function answerAt({ objective, inequalities = [], equalities = [] }: BenchProblem, x: number[]) {
  const answer = objective?.(x) as number | { residuals: number[] };
  const residuals = typeof answer === 'number' ? [] : answer.residuals;
  return {
    value: typeof answer === 'number' ? answer : Math.hypot(...residuals) ** 2,
    residuals,
    inequalities: inequalities.map((g) => g(x) as number),
    equalities: equalities.map((h) => h(x) as number),
  };
}

/** A peer does not plan by its budget, so one run gives its score at each. */
async function scoresOfPeer(name: string, problems: readonly BenchProblem[]): Promise<number[]> {
  const peer = await localPeer(name);
  console.error(`${name} of SciPy ${peer.version}`);

  const scores: number[][] = [];
  for (const [seed, problem] of problems.entries()) {
    const { label, bounds } = problem;
    const { dimension, minimum = NaN } = label;
    const counter = new CallCounter(Math.max(...BUDGETS) * dimension, label, DEFAULT_PRECISION);
    await peer.play({ bounds, seed }, (x) => {
      const answer = answerAt(problem, x);
      const misses = [...answer.inequalities, ...answer.equalities.map(Math.abs)];
      counter.record(misses.every((miss) => miss <= SLACK) ? answer.value : NaN);
      return counter.remaining === 0 ? undefined : answer;
    });
    const costs = targetsOf(label).map((height) => evaluationsTo(height, minimum, counter.trace));
    scores.push(
      BUDGETS.map((budget) => mean(costs.map((cost) => Number(cost <= budget * dimension)))),
    );
  }
  peer.close();
  return BUDGETS.map((_, k) => mean(scores.map((row) => row[k])));
}

// The peers get each problem in its published units, which they do better on.
const SUITES = {
  constrained: [
    (instance: number) => suiteOfDesigns(instance, false),
    ['SLSQP', 'COBYLA', 'COBYQA'],
  ],
  fits: [suiteOfFits, ['least_squares']],
} as const;

for (const [suite, [problemsOf, peers]] of Object.entries(SUITES)) {
  const problems = seeds(INSTANCES)
    .flatMap((instance) => problemsOf(instance))
    .filter(({ label }) => label.group === group);
  const rows = [];
  for (const name of ['globalts', ...peers].filter((name) => new RegExp(only).test(name))) {
    const scores =
      name === 'globalts' ? scoresOfDefault(suite) : await scoresOfPeer(name, problems);
    rows.push([name, ...scores.map((score) => score.toFixed(3))]);
    console.error(rows.at(-1)?.join(' '));
  }
  printTable(
    [
      `${suite}, ${problems.length / INSTANCES} problems`,
      ...BUDGETS.map((budget) => `${budget}·n`),
    ],
    rows,
  );
}
