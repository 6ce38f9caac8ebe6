import type { ProblemLabel } from './problem';
import { profileOf, shareAt, type Profile } from './profiles';
import { evaluationsTo, successHeightOf, targetsOf, type Trace } from './call-counter';

export interface Trial extends Trace {
  readonly optimizer: string;
  readonly problem: ProblemLabel;
  readonly seed: number;
  /** Evaluations per variable. */
  readonly budget: number;
}

/** A trial, measured against its problem's minimum and against its rivals. */
interface Graded extends Trial {
  readonly minimum: number;
  readonly toSuccess: number;
  readonly toTargets: readonly number[];
  /** `toSuccess` over the least of any optimizer on the same problem, seed and budget. */
  readonly ratio: number;
}

export interface Figures {
  readonly optimizer: string;
  readonly trials: number;
  /** The mean share of the 51 targets that a trial reached. */
  readonly score: number;
  readonly successRate: number;
  /** ERT: the evaluations of all trials, up to their success, per success. Infinity without one. */
  readonly expectedEvaluations: number;
}

export interface Profiles {
  /** Targets reached, by evaluations per variable. It ends at the score. */
  readonly targetProfile: Profile;
  /** Trials that have succeeded, by evaluations per variable. */
  readonly dataProfile: Profile;
  /** Trials that have succeeded, by the ratio of their evaluations to the fastest optimizer's. */
  readonly performanceProfile: Profile;
}

/** All problems, those of one dimension, or those of one group. */
export interface Slice {
  readonly label: string;
  readonly optimizers: readonly (Figures & Profiles)[];
}

export interface BudgetReport {
  readonly budget: number;
  readonly slices: readonly Slice[];
  /** Instances and seeds are pooled. */
  readonly problems: readonly { name: string; dimension: number; optimizers: Figures[] }[];
}

export interface Report {
  /** If present, a budget is a number of rounds, and a round counts as this many evaluations. */
  readonly workers?: number;
  readonly precision: number;
  readonly budgets: readonly BudgetReport[];
  readonly trials: readonly (ProblemLabel &
    Omit<Trial, 'problem' | 'improvements'> & {
      /** If not, `minimum` is the best value that any trial found. */
      readonly isMinimumKnown: boolean;
      readonly evaluationsToSuccess: number;
    })[];
}

/** In the order of first appearance. */
function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key) ?? [];
    group.push(item);
    groups.set(key, group);
  }
  return [...groups.values()];
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
const least = (values: readonly number[]) => values.reduce((a, b) => Math.min(a, b));

function gradeOnOneProblem(trials: readonly Trial[], precision: number): Graded[] {
  const minimum = trials[0].problem.minimum ?? least(trials.map(({ best }) => best));
  return groupBy(trials, ({ seed, budget }) => [seed, budget]).flatMap((rivals) => {
    const costs = rivals.map((trial) =>
      evaluationsTo(successHeightOf(trial.problem, precision), minimum, trial),
    );
    return rivals.map((trial, i) => ({
      ...trial,
      minimum,
      toSuccess: costs[i],
      toTargets: targetsOf(trial.problem).map((height) => evaluationsTo(height, minimum, trial)),
      ratio: costs[i] === Infinity ? Infinity : costs[i] / least(costs),
    }));
  });
}

function profilesOf(trials: readonly Graded[]): Profiles {
  return {
    targetProfile: profileOf(
      trials.flatMap(({ toTargets, problem }) => toTargets.map((cost) => cost / problem.dimension)),
    ),
    dataProfile: profileOf(trials.map(({ toSuccess, problem }) => toSuccess / problem.dimension)),
    performanceProfile: profileOf(trials.map(({ ratio }) => ratio)),
  };
}

const scoreOf = ({ peakRatio, toTargets }: Graded) =>
  peakRatio ?? shareAt(profileOf(toTargets), Infinity);

function figuresOf(trials: readonly Graded[]): Figures {
  const successes = trials.filter(({ toSuccess }) => toSuccess < Infinity).length;
  const spent = sum(trials.map(({ toSuccess, evaluations }) => Math.min(toSuccess, evaluations)));
  return {
    optimizer: trials[0].optimizer,
    trials: trials.length,
    score: sum(trials.map(scoreOf)) / trials.length,
    successRate: successes / trials.length,
    expectedEvaluations: successes === 0 ? Infinity : spent / successes,
  };
}

const byOptimizer = (trials: readonly Graded[]) => groupBy(trials, ({ optimizer }) => optimizer);

function slicesOf(trials: readonly Graded[]): Slice[] {
  const slice = (label: string, part: readonly Graded[]) => ({
    label,
    optimizers: byOptimizer(part).map((own) => ({ ...figuresOf(own), ...profilesOf(own) })),
  });
  const splitBy = (labelOf: (problem: ProblemLabel) => string, ordered: readonly Graded[]) => {
    const parts = groupBy(ordered, ({ problem }) => labelOf(problem));
    return parts.length > 1 ? parts.map((part) => slice(labelOf(part[0].problem), part)) : [];
  };
  return [
    slice('all', trials),
    ...splitBy(
      ({ dimension }) => `n = ${dimension}`,
      trials.toSorted((a, b) => a.problem.dimension - b.problem.dimension),
    ),
    ...splitBy(({ group = 'no group' }) => group, trials),
  ];
}

export function reportOn(trials: readonly Trial[], precision: number): Report {
  const graded = groupBy(trials, ({ problem: p }) => [p.name, p.dimension, p.instance]).flatMap(
    (onOneProblem) => gradeOnOneProblem(onOneProblem, precision),
  );
  return {
    precision,
    budgets: groupBy(graded, ({ budget }) => budget).map((part) => ({
      budget: part[0].budget,
      slices: slicesOf(part),
      problems: groupBy(part, ({ problem }) => [problem.name, problem.dimension]).map((pooled) => ({
        name: pooled[0].problem.name,
        dimension: pooled[0].problem.dimension,
        optimizers: byOptimizer(pooled).map(figuresOf),
      })),
    })),
    trials: graded.map(({ optimizer, problem, seed, budget, evaluations, best, ...grade }) => ({
      optimizer,
      ...problem,
      minimum: grade.minimum,
      isMinimumKnown: problem.minimum !== undefined,
      seed,
      budget,
      evaluations,
      evaluationsToSuccess: grade.toSuccess,
      best,
      ...(grade.peakRatio !== undefined && { peakRatio: grade.peakRatio }),
    })),
  };
}
