import { bookProblem, functions, type TestProblem } from '@globalts/problems';
import { minimize } from 'globalts';

type X = readonly number[];

/**
 * Jones's nine problems, with the evaluations that DIRECT and DIRECT-L need to come within 0.01 %
 * at ε = 1e-4, from Gablonsky's DIRECT Version 2.0 User Guide.
 */
export const JONES_PROBLEMS: readonly (TestProblem & { original: number; biased: number })[] = [
  { ...bookProblem('Shekel-5'), original: 155, biased: 147 },
  { ...bookProblem('Shekel-7'), original: 145, biased: 141 },
  { ...bookProblem('Shekel-10'), original: 145, biased: 139 },
  { ...bookProblem('Hartman-3'), original: 199, biased: 111 },
  { ...bookProblem('Hartman-6'), original: 571, biased: 295 },
  { ...bookProblem('GoldsteinPrice'), original: 191, biased: 115 },
  {
    ...bookProblem('Branin'),
    bounds: [
      [-5, 10],
      [0, 15],
    ],
    original: 195,
    biased: 159,
  },
  {
    ...bookProblem('SixHump'),
    bounds: [
      [-3, 3],
      [-2, 2],
    ],
    original: 285,
    biased: 191,
  },
  { ...bookProblem('Shubert'), original: 2967, biased: 2043 },
];

const sum = (x: X, term: (coordinate: number, i: number) => number) =>
  x.reduce((total, coordinate, i) => total + term(coordinate, i), 0);

function problem(
  name: string,
  objective: (x: X) => number,
  range: [number, number],
  minimizer: X,
): TestProblem {
  return {
    name,
    objective,
    bounds: minimizer.map(() => range),
    minimizer,
    minimum: objective(minimizer),
  };
}

export const EPSILONS = [1e-2, 1e-3, 1e-4, 1e-5, 1e-7, 0];

/** Table 4.1 of He, Watson and Sosonkina, with Table 4.2's iterations / evaluations by ε. */
export const VTDIRECT_PROBLEMS = [
  {
    ...problem(
      'GR',
      (x) => functions.griewank(x) + functions.sphere(x) * (1 / 500 - 1 / 4000),
      [-20, 30],
      [0, 0],
    ),
    printed: ['259 / 3561', '25 / 295', '15 / 143', '14 / 135', '14 / 135', '14 / 135'],
  },
  {
    ...problem(
      'QU',
      (x) => sum(x, (t) => 2.2 * (t + 0.3) ** 2 - (t - 0.3) ** 4),
      [-2, 3],
      [3, 3, 3],
    ),
    printed: ['none', '57 / 563', '57 / 587', '57 / 613', '57 / 637', '57 / 679'],
  },
  {
    ...problem('RO', functions.rosenbrock, [-2.048, 2.048], [1, 1, 1, 1]),
    printed: ['151 / 6567', '146 / 6883', '146 / 7217', '146 / 7423', '146 / 7485', '146 / 7485'],
  },
  {
    ...problem(
      'SC',
      (x) => -sum(x, (t) => t * Math.sin(Math.sqrt(Math.abs(t)))),
      [-500, 500],
      [420.968746, 420.968746],
    ),
    printed: ['33 / 285', '22 / 151', '21 / 157', '21 / 157', '21 / 157', '21 / 173'],
  },
  {
    ...problem(
      'MI',
      (x) => -sum(x, (t, i) => Math.sin(t) * Math.sin(((i + 1) * t * t) / Math.PI) ** 20),
      [0, Math.PI],
      [2.202906, 1.570796, 1.284992, 1.923058, 1.72047],
    ),
    printed: ['892 / 16771', '312 / 10890', '318 / 14559', '319 / 17629', '319 / 23059', 'none'],
  },
];

/**
 * The cost, as the papers count it, at the end of the first iteration whose best point is solved;
 * nothing if 100,000 evaluations do not suffice. Direct logs each iteration that improves.
 */
async function costToSolve(
  { objective, bounds }: TestProblem,
  parameters: object,
  isSolved: (value: number, x: X) => boolean,
): Promise<{ iterations: number; evaluations: number } | undefined> {
  let best = { value: Infinity, x: [] as X };
  let evaluations = 0;
  let cost;
  const controller = new AbortController();
  const listen = (message: string) => {
    const iterations = Number(/^Iteration (\d+)/.exec(message)?.[1]);
    if (!iterations || !isSolved(best.value, best.x)) return;
    cost = { iterations, evaluations };
    controller.abort();
  };
  const counted = (x: number[]) => {
    const value = objective(x);
    evaluations++;
    if (value < best.value) best = { value, x };
    return value;
  };
  await minimize(counted, {
    bounds,
    optimizer: { module: 'Direct', ...parameters },
    maxEvaluations: 100_000,
    signal: controller.signal,
    logger: { debug: listen, info: listen, warn: listen },
  });
  return cost;
}

/** Evaluations to come within 0.01 % of the minimum. */
export async function jonesCost(problem: TestProblem, parameters: object): Promise<number> {
  const goal = problem.minimum + 1e-4 * Math.abs(problem.minimum);
  return (
    (await costToSolve(problem, parameters, (value) => value <= goal))?.evaluations ?? Infinity
  );
}

/** "iterations / evaluations" to have value and point within 0.1 %; absolutely, where they are 0. */
export async function vtdirectCost(problem: TestProblem, epsilon: number): Promise<string> {
  const { minimum, minimizer } = problem;
  const cost = await costToSolve(
    problem,
    { epsilon },
    (value, x) =>
      value - minimum < 1e-3 * (Math.abs(minimum) || 1) &&
      Math.hypot(...x.map((t, i) => t - minimizer[i])) < 1e-3 * (Math.hypot(...minimizer) || 1),
  );
  return cost ? `${cost.iterations} / ${cost.evaluations}` : 'none';
}
