import { RunError, type Progress, type Result, type Variables } from '@globalts/core';
import { assemble, messageOf, resolvedConfig, solve } from '@globalts/core/runtime';
import type { ProblemSource } from './definition';
import { identifyRun } from './identity';
import { Naming, type UserPoint } from './naming';
import { checkOptions, MAX_PARALLELISM, type MinimizeOptions, type Options } from './options';
import type { Platform } from './platform';
import { prepare, type Preparation } from './prepare';
import { openWorkplace, type Workplace } from './workplace';

type Named<Name extends string> = Record<Name, number>;

export interface Minimize {
  /**
   * Finds the lowest point of a function of named variables, and the other minima met on the way.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <Name extends string>(
    problem: ProblemSource<NoInfer<Named<Name>>>,
    options: MinimizeOptions<NoInfer<Named<Name>>> & { readonly variables: Variables<Name> },
  ): Promise<Result<Named<Name>>>;
  /**
   * Finds the lowest point of a function in a box, and the other minima met on the way. For a
   * problem file that names its variables, give the type of `x` as the type argument.
   *
   * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
   * @throws InputError before any evaluation, and RunError if the run cannot finish.
   */
  <X extends object = number[]>(
    problem: ProblemSource<NoInfer<X>>,
    options?: MinimizeOptions<NoInfer<X>>,
  ): Promise<Result<X>>;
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
  const { domain, problem, blueprint, limits, cache, candidates } = preparation;
  const naming = new Naming(preparation.names);
  const onProgress =
    options.onProgress && ((progress: Progress) => options.onProgress?.(naming.progress(progress)));
  const optimizer = assemble(blueprint, 'GlobalOptimizer');

  const claim = await claimJournal(preparation, options, platform);
  let workplace: Workplace | undefined;
  try {
    const { seed = drawSeed(), parallelism: wanted } = claim?.file.header ?? options;
    const handle = await claim?.file.open();
    workplace = await openWorkplace(
      preparation,
      { ...options, parallelism: wanted },
      handle,
      platform,
    );
    const workers = countWorkers(workplace);
    const parallelism = wanted ?? workers;
    const journal =
      handle &&
      (await claim?.file.begin(handle, { ...claim.request, seed, parallelism }).catch(asRunError));

    const { logger, ordered } = options;
    logger?.info(`Optimizer: ${JSON.stringify(resolvedConfig(blueprint))}`);
    logger?.info(
      `Run: ${JSON.stringify({ variables: domain.bounds.length, seed, workers, parallelism, ordered, ...limits })}`,
    );
    if (journal?.records.length)
      logger?.info(`Resuming from ${journal.records.length} recorded evaluations`);
    const result = await solve({
      ...options,
      ...limits,
      ...workplace,
      domain,
      problem,
      optimizer,
      seed,
      parallelism,
      cache,
      journal,
      candidates,
      onProgress,
    });
    logger?.info(
      `Stopped (${result.stopReason}) after ${result.evaluations} evaluations at the value ${result.value}`,
    );
    return naming.result(result);
  } catch (error) {
    throw naming.error(error);
  } finally {
    try {
      await workplace?.evaluator?.close?.();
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

function countWorkers({ evaluator }: Workplace): number {
  return evaluator && evaluator.workers > 1
    ? Math.min(Math.floor(evaluator.workers), MAX_PARALLELISM)
    : 1;
}

function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

function asRunError(cause: unknown): never {
  throw new RunError(messageOf(cause), { cause });
}
