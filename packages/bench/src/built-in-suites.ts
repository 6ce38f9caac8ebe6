import { InputError, type Objective } from '@globalts/core';
import {
  basinProblems,
  BBOB_GROUPS,
  bbobProblem,
  bookProblems,
  catalogueProblems,
  conditionalProblems,
  constrainedProblems,
  fitProblems,
  goalProblems,
  nearFaces,
  nichingProblems,
  NOISES,
  permuted,
  shifted,
  tuningProblems,
  typicalHeight,
  withIntegers,
  type MixedProblem,
  type TestProblem,
} from '@globalts/problems';
import { OWN_BUDGET, type BenchProblem, type ProblemLabel } from './problem';

export interface Suite {
  readonly problems: (
    instance: number,
    dimensions: readonly number[] | undefined,
  ) => BenchProblem[];
  /** The defaults of the flags. */
  readonly instances: number;
  readonly budgets: readonly number[];
}

function labelled(
  problem: TestProblem | MixedProblem,
  instance: number,
  more: Partial<ProblemLabel> = {},
): BenchProblem {
  const { name, objective, bounds, minimum } = problem;
  const label = { name, dimension: bounds.length, instance, minimum, ...more };
  if (!('integers' in problem) || problem.integers.length === 0)
    return { label, objective, bounds };
  const variables = Object.fromEntries(
    bounds.map(([min, max], i) => [
      `x${i + 1}`,
      { min, max, integer: problem.integers.includes(i) },
    ]),
  );
  return { label, bounds, variables, objective: (x) => objective(Object.values(x)) };
}

/** Every other problem was used to tune the defaults. */
const halfOf = (position: number) => (position % 2 === 0 ? 'tuning' : 'held-out');

function bbob(
  vary: (problem: TestProblem, instance: number) => TestProblem | MixedProblem,
  usualDimensions = [2, 5, 10],
): Suite {
  const problems: Suite['problems'] = (instance, dimensions = usualDimensions) => {
    if (dimensions.includes(1))
      throw new InputError(
        '--dimensions: the BBOB functions have 2 or more variables; received 1.',
      );
    return Object.entries(BBOB_GROUPS).flatMap(([group, numbers]) =>
      numbers.flatMap((number) =>
        dimensions.map((n) =>
          labelled(vary(bbobProblem(number, n, instance), instance), instance, { group }),
        ),
      ),
    );
  };
  return { problems, instances: 3, budgets: [100, 1000] };
}

const renamed = <P extends { name: string }>(problem: P, suffix: string) => ({
  ...problem,
  name: `${problem.name}-${suffix}`,
});

/** The functions of BBOB's noisy suite, and two with kinks. */
const UNDER_NOISE = [1, 6, 7, 8, 10, 13, 14, 17, 19, 21];

const noisy: Suite['problems'] = (instance, dimensions = [2, 5, 10]) =>
  Object.entries(NOISES).flatMap(([group, noise]) =>
    UNDER_NOISE.flatMap((number) =>
      dimensions.map((n) => {
        const problem = bbobProblem(number, n, instance);
        const name = `${problem.name}, ${group}`;
        return { ...labelled(problem, instance, { name, group }), noise };
      }),
    ),
  );

export function suiteOfDesigns(instance: number, isRescaled = true): BenchProblem[] {
  return constrainedProblems(instance, isRescaled).map((problem, i) => {
    const { name, objective, bounds, inequalities, equalities, minimum, unit } = problem;
    const label = { name, dimension: bounds.length, instance, group: halfOf(i), minimum, unit };
    return { label, objective, bounds, inequalities, equalities };
  });
}

export function suiteOfFits(instance: number): BenchProblem[] {
  return fitProblems(instance).map(({ name, residuals, bounds, minimum }, i) => {
    // A perfect fit has to come down to 1e-10.
    const unit = minimum || 1e-4;
    const label = { name, dimension: bounds.length, instance, group: halfOf(i), minimum, unit };
    return { label, objective: (x) => ({ residuals: residuals(x) }), bounds };
  });
}

function frugal(
  problemsOf: (instance: number) => MixedProblem[],
  shares: ProblemLabel['shares'],
): Suite {
  const problems = (instance: number) => {
    const all = problemsOf(instance);
    const names = [...new Set(all.map(({ name }) => name))];
    return all.map((problem) => {
      const group = halfOf(names.indexOf(problem.name));
      return labelled(problem, instance, { group, shares, unit: typicalHeight(problem) });
    });
  };
  return { problems, instances: 3, budgets: [10, 25] };
}

const catalogue = (instance: number) =>
  catalogueProblems(instance).map(({ name, variables, objective }, i): BenchProblem => {
    const bounds = Object.keys(variables).map(() => [0, 1] as const);
    const group = halfOf(i + (i >> 1));
    const scale = { minimum: 0, unit: 1, shares: [1, 1e-3] as const };
    const label = { name, dimension: bounds.length, instance, group, ...scale };
    return { label, bounds, variables, objective: objective as unknown as Objective };
  });

const conditional = (instance: number) =>
  conditionalProblems(instance).map(({ name, variables, objective }, i): BenchProblem => {
    const bounds = Object.keys(variables).map(() => [0, 1] as const);
    const scale = { minimum: 0, unit: 1, shares: [0.5, 1e-5] as const };
    const label = { name, dimension: bounds.length, instance, group: halfOf(i), ...scale };
    return { label, bounds, variables, objective: objective as unknown as Objective };
  });

/** The targets are gaps that span three decades. */
const goals = (instance: number) =>
  goalProblems(instance).map((tradeOff, i): BenchProblem => {
    const { name, bounds } = tradeOff;
    const scale = { minimum: 0, unit: 1, shares: [0.93, 1.07e-3] as const };
    const label = { name, dimension: bounds.length, instance, group: halfOf(i), ...scale };
    return { label, bounds, tradeOff };
  });

const niching = (instance: number) =>
  nichingProblems(instance).map((peaks): BenchProblem => {
    const { name, objective, bounds, minimum } = peaks;
    return {
      label: { name, dimension: bounds.length, instance, minimum },
      objective,
      bounds,
      peaks,
    };
  });

function book(vary: (problem: TestProblem, seed: number) => TestProblem): Suite {
  const problems = (instance: number) =>
    bookProblems(instance).map((problem) => labelled(vary(problem, instance), instance));
  return { problems, instances: 1, budgets: [100, 1000] };
}

export const SUITES = new Map<string, Suite>([
  ['bbob', bbob((problem) => problem)],
  ['bbob-faces', bbob((problem, seed) => renamed(nearFaces(problem, seed), 'faces'))],
  ['bbob-permuted', bbob((problem, seed) => renamed(permuted(problem, seed), 'permuted'))],
  ['bbob-integers', bbob((problem) => renamed(withIntegers(problem), 'integers'), [5, 10])],
  ['noisy', { problems: noisy, instances: 3, budgets: [100, 1000] }],
  [
    'constrained',
    { problems: (seed) => suiteOfDesigns(seed), instances: 1, budgets: [20, 50, 200] },
  ],
  ['fits', { problems: suiteOfFits, instances: 1, budgets: [20, 50, 200] }],
  ['rough', frugal(tuningProblems, [0.5, 0.005])],
  ['basins', frugal(basinProblems, [0.5, 1e-5])],
  ['catalogue', { problems: catalogue, instances: 3, budgets: [66] }],
  ['conditional', { problems: conditional, instances: 3, budgets: [5, 15] }],
  ['goals', { problems: goals, instances: 1, budgets: [20, 100] }],
  ['niching', { problems: niching, instances: 1, budgets: [OWN_BUDGET] }],
  ['book', book((problem) => problem)],
  ['book-shifted', book((problem, seed) => renamed(shifted(problem, seed), 'shifted'))],
]);
