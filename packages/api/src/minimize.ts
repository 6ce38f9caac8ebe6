import { RunError, type Answer, type Variables } from '@globalts/core';
import {
  haltValue,
  messageOf,
  portableConfig,
  resolvedConfig,
  solve,
  type AnyVariables,
  type UserPoint,
} from '@globalts/core/runtime';
import { Inline } from '@globalts/evaluators/inline';
import { EvaluatorChain } from './evaluators';
import { contextFor, identifyRun } from './identity';
import { buildOptimizer } from './optimizer';
import { checkOptions, type MinimizeOptions, type Options } from './options';
import type { Platform } from './platform';
import { prepare, type Preparation } from './prepare';
import type { ProblemSource } from './problem';
import type { GoalName, OutputsOf, PointOf, Result } from './types';

type Named<Name extends string> = Record<Name, number>;

export interface Minimize {
  /**
   * Finds the lowest point of a function of named variables, and the other minima met on the way.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <Name extends string, A extends Answer = Answer>(
    problem: ProblemSource<NoInfer<Named<Name>>, A>,
    options: MinimizeOptions<NoInfer<Named<Name>>, NoInfer<GoalName<A>>> & {
      readonly variables: Variables<Name>;
    },
  ): Promise<Result<Named<Name>, OutputsOf<A>>>;
  /**
   * Finds the lowest point of a function of named variables, some of which have choices or values.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <const V extends AnyVariables, A extends Answer = Answer>(
    problem: ProblemSource<NoInfer<PointOf<V>>, A>,
    options: MinimizeOptions<NoInfer<PointOf<V>>, NoInfer<GoalName<A>>> & { readonly variables: V },
  ): Promise<Result<PointOf<V>, OutputsOf<A>>>;
  /**
   * Finds the lowest point of a function in a box, and the other minima met on the way. For a
   * problem file that names its variables, give the type of `x` as the type argument.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <X extends object = number[], A extends Answer = Answer>(
    problem: ProblemSource<NoInfer<X>, A>,
    options?: MinimizeOptions<NoInfer<X>, NoInfer<GoalName<A>>>,
  ): Promise<Result<X, OutputsOf<A>>>;
}

export function createMinimize(platform: Platform): Minimize {
  return ((source: ProblemSource, options: object = {}) =>
    minimizeOn(platform, source, options)) as Minimize;
}

async function minimizeOn(
  platform: Platform,
  source: ProblemSource,
  given: object,
): Promise<Result<UserPoint>> {
  const options = checkOptions(given);
  const preparation = await prepare(source, options, platform);
  const { problem, blueprints, penalty, terms, limits, cache } = preparation;
  const { logger, ordered, onError } = options;
  const optimizer = buildOptimizer(preparation);

  const claim = await claimJournal(preparation, options, platform);
  let evaluators: EvaluatorChain | undefined;
  try {
    const { seed = drawSeed(), parallelism: wanted } = claim?.file.header ?? options;
    const handle = await claim?.file.open();
    const context = contextFor(problem, terms, options, platform);
    evaluators = await EvaluatorChain.open(blueprints.evaluator, context);
    const { workers, outermost } = evaluators;
    const parallelism = wanted ?? workers;
    const journal =
      handle &&
      (await claim?.file.begin(handle, { ...claim.request, seed, parallelism }).catch(asRunError));

    const portablePenalty = portableConfig(blueprints.penalty);
    const jobRunner =
      portablePenalty &&
      platform.jobRunnerOf(outermost, {
        ...{ penalty: portablePenalty, journal: handle, parallelism, onError },
        haltValue: haltValue({ parallelism, problem, ...limits }),
      });

    logger?.info(`Optimizer: ${JSON.stringify(resolvedConfig(blueprints.optimizer))}`);
    logger?.info(
      `Run: ${JSON.stringify({ variables: problem.bounds.length, seed, workers, parallelism, ordered, ...limits })}`,
    );
    if (journal?.records.length)
      logger?.info(`Resuming from ${journal.records.length} recorded evaluations`);
    const result = await solve({
      ...options,
      ...limits,
      ...{ problem, optimizer, penalty, terms, seed, parallelism, cache, journal, jobRunner },
      // Without a stage in between, the gate calls the objective directly.
      evaluator: outermost.constructor === Inline ? undefined : evaluators,
    });
    logger?.info(
      `Stopped (${result.stopReason}) after ${result.evaluations} evaluations at the value ${result.value}`,
    );
    return result;
  } finally {
    try {
      await evaluators?.close();
    } finally {
      await claim?.file.close();
    }
  }
}

async function claimJournal(preparation: Preparation, options: Options, platform: Platform) {
  const { journal: path, sameProblem, retryFailed, logger } = options;
  if (path === undefined) return undefined;
  const request = await identifyRun(preparation, options, platform);
  const warn = (message: string) => void (logger ?? platform).warn(message);
  return {
    request,
    file: await platform.claimJournal(path, request, { sameProblem, retryFailed, warn }),
  };
}

function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

function asRunError(cause: unknown): never {
  throw new RunError(messageOf(cause), { cause });
}
