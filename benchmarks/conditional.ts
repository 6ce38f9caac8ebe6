// The default and Optuna's TPE on the held-out half of the suite with conditional variables.
import { SUITES, targetsOf } from '@globalts/bench';
import { conditionalProblems, type ConditionalProblem } from '@globalts/problems';
import { minimize } from 'globalts';
import { startPeer } from './support/line-peer';
import { mean, printTable, seeds } from './support/report';

const TRIALS = [30, 60, 200];
const SEEDS = 8;
/** No other branch has a value below this. */
const ON_BEST_BRANCH = 0.1;
const TARGETS = targetsOf(SUITES.get('conditional')?.problems(1, undefined)[0].label ?? {});

/** Resolves to the lowest value at each number of trials. */
type Contender = (problem: ConditionalProblem, seed: number) => Promise<number[]>;

const ours: Contender = async ({ objective, variables }, seed) => {
  const values = [];
  for (const maxEvaluations of TRIALS)
    values.push((await minimize(objective, { variables, seed, maxEvaluations })).value);
  return values;
};

const peer =
  (name: string): Contender =>
  async ({ objective, variables }, seed) => {
    const child = startPeer('tuning-peer.py', name);
    const values: number[] = [];
    child.send([variables, seed]);
    while (values.length < Math.max(...TRIALS)) {
      values.push(objective((await child.receive()) as Parameters<typeof objective>[0]));
      child.send(values.length < Math.max(...TRIALS) ? values.at(-1) : null);
    }
    child.close();
    return TRIALS.map((count) => Math.min(...values.slice(0, count)));
  };

const rows = [];
const contenders = { default: ours, TPE: peer('TPE'), 'grouped TPE': peer('grouped TPE') };
for (const [name, contender] of Object.entries(contenders)) {
  const all: { problem: string; values: number[] }[] = [];
  for (const seed of seeds(SEEDS))
    for (const problem of conditionalProblems(seed).filter((_, place) => place % 2 === 1))
      all.push({ problem: problem.name, values: await contender(problem, seed) });
  const scoreOf = (value: number) => mean(TARGETS.map((target) => Number(value <= target)));
  const scores = TRIALS.map((_, k) => mean(all.map(({ values }) => scoreOf(values[k]))).toFixed(3));
  const found = all.filter(
    ({ problem, values }) => problem === 'three branches' && values[1] < ON_BEST_BRANCH,
  );
  rows.push([name, ...scores, `${found.length} of ${SEEDS}`]);
}
printTable(['', ...TRIALS.map((count) => `${count} trials`), 'best of three branches'], rows);
