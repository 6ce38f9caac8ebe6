// One evaluation, for getting a new problem to work.
import { FailedPoint, InputError, type Evaluation } from '@globalts/core';
import {
  Domain,
  measureOf,
  messageOf,
  namesOf,
  presentPoint,
  quote,
  readerSetupOf,
  readPoint,
  recordReader,
  Requirements,
  toOutcome,
  type Problem,
  type UserPoint,
} from '@globalts/core/runtime';
import type { Finding } from '@globalts/evaluators';
import { EvaluatorChain } from './evaluators';
import { contextFor } from './identity';
import { checkOptions, type MinimizeOptions } from './options';
import type { Platform } from './platform';
import { prepare, type Preparation } from './prepare';

export interface CheckReport {
  readonly problem: Problem;
  readonly x: UserPoint;
  /** By the name of each output of a program. */
  readonly findings: ReadonlyMap<string, Finding>;
  readonly evaluation?: Evaluation;
  readonly failure?: string;
  readonly folder?: string;
  readonly warnings: readonly string[];
}

/** Evaluates the start, or else the middle of the box, with the variables in `at` changed. */
export async function checkProblem(
  path: string,
  at: Readonly<Record<string, unknown>>,
  given: MinimizeOptions,
  platform: Platform,
): Promise<CheckReport> {
  const options = checkOptions(given);
  const preparation = await prepare(await platform.readProblem(path), options, platform);
  const { problem, terms, blueprints } = preparation;
  const x = pointToCheck(preparation, at);
  const [findings, warnings] = [new Map<string, Finding>(), new Array<string>()];
  const evaluators = await EvaluatorChain.open(blueprints.evaluator, {
    ...contextFor(problem, terms, options, platform),
    warn: (sentence) => void warnings.push(sentence),
    onFound: (name, finding) => void findings.set(name, finding),
  });
  const verdict = await (async () => {
    try {
      const outcome = toOutcome(await evaluators.evaluate(x.slice(), measureOf(problem, terms)));
      const read = recordReader(readerSetupOf(problem), { tolerances: terms.equalityTolerance });
      const evaluation = read(outcome);
      if (evaluation.objective < Infinity) return { evaluation };
      return { failure: evaluation.reason ?? 'the goal or a limit is NaN or infinite.' };
    } catch (error) {
      const isOwn = error instanceof FailedPoint || problem.program !== undefined;
      return { failure: isOwn ? messageOf(error) : `the objective threw: ${messageOf(error)}` };
    }
  })();
  const folders = evaluators.keepFolders(x);
  await evaluators.close();
  const folder = folders?.best ?? folders?.failures.at(0);
  return { problem, x: presentPoint(x, problem), findings, warnings, folder, ...verdict };
}

function pointToCheck(
  { problem, repair }: Preparation,
  at: Readonly<Record<string, unknown>>,
): number[] {
  const domain = new Domain(problem, repair);
  const usual = domain.locate(domain.scaledStart ?? new Array<number>(domain.dimension).fill(0));
  const names = namesOf(problem);
  const named = { ...problem, variables: problem.variables ?? names.map((name) => ({ name })) };
  // A setting may switch on variables that are absent at the usual point.
  const always = {
    ...named,
    variables: named.variables.map((kind) => ({ ...kind, when: undefined })),
  };
  const middle = new Domain({ ...problem, ...always });
  const fallback = presentPoint(middle.locate(middle.grid.levels.map(() => 0)), always) as object;
  const stated = readPoint(
    { ...fallback, ...(presentPoint(usual, named) as object), ...at },
    named,
    '--at',
  );
  const x = stated.map((each, i) =>
    problem.roundings?.[i] ? new Domain(problem).locate(domain.scale(stated))[i] : each,
  );
  const broken = new Requirements(problem).brokenAt(x);
  if (broken !== undefined)
    throw new InputError(`--at: the point breaks the requirement ${quote(broken)}.`);
  return x;
}
