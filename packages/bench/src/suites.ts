import { extname } from 'node:path';
import { InputError } from '@globalts/core';
import { messageOf, quote, suggest } from '@globalts/core/runtime';
import {
  BBOB_GROUPS,
  bbobProblem,
  bookProblems,
  constrainedProblems,
  fitProblems,
  shifted,
  type TestProblem,
} from '@globalts/problems';
import { readOwnProblems } from './own-problems';
import { countFrom, type Plan } from './plan';
import { describeProblem, type BenchProblem } from './problem';

function labelled(problem: TestProblem, instance: number, group?: string): BenchProblem {
  const { name, objective, bounds, minimum } = problem;
  return { label: { name, dimension: bounds.length, instance, group, minimum }, objective, bounds };
}

function bbob({ dimensions = [2, 5, 10], instances = 3, firstInstance = 1 }: Plan): BenchProblem[] {
  if (dimensions.includes(1))
    throw new InputError('--dimensions: the BBOB functions have 2 or more variables; received 1.');
  return Object.entries(BBOB_GROUPS).flatMap(([group, numbers]) =>
    numbers.flatMap((number) =>
      dimensions.flatMap((dimension) =>
        countFrom(firstInstance, instances).map((instance) =>
          labelled(bbobProblem(number, dimension, instance), instance, group),
        ),
      ),
    ),
  );
}

const book =
  (vary: (problem: TestProblem, seed: number) => TestProblem) =>
  ({ instances = 1, firstInstance = 1 }: Plan) =>
    countFrom(firstInstance, instances).flatMap((instance) =>
      bookProblems(instance).map((problem) => labelled(vary(problem, instance), instance)),
    );

/** Every other problem was used to tune the defaults. */
const halfOf = (position: number) => (position % 2 === 0 ? 'tuning' : 'held-out');

export function suiteOfDesigns(instance: number, isRescaled = true): BenchProblem[] {
  return constrainedProblems(instance, isRescaled).map((problem, i) => {
    const { name, objective, bounds, inequalities, equalities, minimum, unit } = problem;
    const label = { name, dimension: bounds.length, instance, group: halfOf(i), minimum, unit };
    return { label, objective, bounds, inequalities, equalities };
  });
}

export function suiteOfFits(instance: number): BenchProblem[] {
  return fitProblems(instance).map(({ name, residuals, bounds, minimum }, i) => ({
    // A perfect fit has to come down to 1e-10.
    label: {
      name,
      dimension: bounds.length,
      instance,
      group: halfOf(i),
      minimum,
      unit: minimum || 1e-4,
    },
    objective: (x) => ({ residuals: residuals(x) }),
    bounds,
  }));
}

const inInstances =
  (suite: (instance: number) => BenchProblem[]) =>
  ({ instances = 1, firstInstance = 1 }: Plan) =>
    countFrom(firstInstance, instances).flatMap((instance) => suite(instance));

const SUITES = new Map([
  ['bbob', bbob],
  ['constrained', inInstances(suiteOfDesigns)],
  ['fits', inInstances(suiteOfFits)],
  ['book', book((problem) => problem)],
  [
    'book-shifted',
    book((problem, seed) => ({ ...shifted(problem, seed), name: `${problem.name}-shifted` })),
  ],
]);

async function loadSuite(name: string, plan: Plan): Promise<BenchProblem[]> {
  const builtIn = SUITES.get(name.toLowerCase());
  if (builtIn) return builtIn(plan);
  if (extname(name) !== '') return readOwnProblems(name);
  throw new InputError(
    `${quote(name)} is neither a suite nor the path of a problem file. ${suggest(name, [...SUITES.keys()])}`,
  );
}

function patternOf(only: string): RegExp {
  try {
    return new RegExp(only, 'i');
  } catch (cause) {
    throw new InputError(`--only: ${messageOf(cause)}.`, { cause });
  }
}

function select(all: readonly BenchProblem[], { only = '', dimensions }: Plan): BenchProblem[] {
  const pattern = patternOf(only);
  const named = all.filter(
    ({ label: { name, group = name } }) => pattern.test(name) || pattern.test(group),
  );
  if (named.length === 0) {
    const names = new Set(all.map(({ label }) => label.name));
    throw new InputError(
      `--only: no problem or group matches ${quote(only)}. The problems are ${[...names].join(', ')}.`,
    );
  }
  const present = [...new Set(named.map(({ label }) => label.dimension))].sort((a, b) => a - b);
  const absent = dimensions?.find((dimension) => !present.includes(dimension));
  if (absent !== undefined)
    throw new InputError(
      `--dimensions: no problem has ${absent} variables. Allowed: ${present.join(', ')}.`,
    );
  return named.filter(({ label }) => (dimensions ?? present).includes(label.dimension));
}

/** The same plan gives the same list on every thread. */
export async function loadProblems(plan: Plan): Promise<BenchProblem[]> {
  const hasInstances = plan.suites.some((name) => SUITES.has(name.toLowerCase()));
  if (!hasInstances && (plan.instances ?? plan.firstInstance) !== undefined)
    throw new InputError('Only the built-in suites have instances; use --seeds to repeat runs.');

  const all: BenchProblem[][] = [];
  for (const name of plan.suites) all.push(await loadSuite(name, plan));
  const problems = select(all.flat(), plan);

  const seen = new Set<string>();
  for (const description of problems.map(({ label }) => describeProblem(label))) {
    if (seen.has(description))
      throw new InputError(`${description} is given twice; each problem needs a name of its own.`);
    seen.add(description);
  }
  return problems;
}
