import { extname } from 'node:path';
import { InputError } from '@globalts/core';
import { messageOf, quote, suggest } from '@globalts/core/runtime';
import { SUITES } from './built-in-suites';
import { readOwnProblems } from './own-problems';
import { countFrom, type Plan } from './plan';
import { describeProblem, type BenchProblem } from './problem';

async function loadSuite(name: string, plan: Plan): Promise<BenchProblem[]> {
  const builtIn = SUITES.get(name.toLowerCase());
  if (builtIn) {
    const { instances = builtIn.instances, firstInstance = 1, dimensions } = plan;
    return countFrom(firstInstance, instances).flatMap((seed) =>
      builtIn.problems(seed, dimensions),
    );
  }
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
