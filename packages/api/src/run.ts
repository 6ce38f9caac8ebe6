import type { Evaluator, Result } from '@globalts/core';
import { assemble, haltValue, resolvedConfig, solve, type Host } from '@globalts/core/runtime';
import { Inline } from '@globalts/evaluators';
import { checkOptions, type MinimizeOptions, type Options } from './options';
import type { Platform } from './platform';
import { prepare, type Preparation, type ProblemSource } from './prepare';

interface Workplace {
  readonly evaluator: Evaluator;
  readonly host?: Host;
  readonly parallelism: number;
}

export async function minimizeOn(
  platform: Platform,
  source: ProblemSource,
  given: MinimizeOptions,
): Promise<Result> {
  const options = checkOptions(given);
  const preparation = await prepare(source, options, platform);
  const { domain, problem, blueprint, maxEvaluations, maxSeconds, target } = preparation;
  const { logger, seed = drawSeed(), ordered, onError, signal, onProgress } = options;
  const optimizer = assemble(blueprint, 'GlobalOptimizer');

  const workplace = await openWorkplace(preparation, options, platform);
  try {
    const limits = { maxEvaluations, maxSeconds, target };
    const { parallelism, evaluator } = workplace;
    logger?.info(`Optimizer: ${JSON.stringify(resolvedConfig(blueprint))}`);
    logger?.info(
      `Run: ${JSON.stringify({ variables: domain.bounds.length, seed, workers: evaluator.workers, parallelism, ordered, ...limits })}`,
    );
    const result = await solve({
      candidates: options.candidates,
      domain,
      problem,
      optimizer,
      seed,
      ordered,
      onError,
      signal,
      onProgress,
      logger,
      ...workplace,
      ...limits,
    });
    logger?.info(
      `Stopped (${result.stopReason}) after ${result.evaluations} evaluations at the value ${result.value}`,
    );
    return result;
  } finally {
    await workplace.evaluator.close?.();
  }
}

function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

async function openWorkplace(
  { domain, blueprint, threads, target }: Preparation,
  options: Options,
  platform: Platform,
): Promise<Workplace> {
  if (!threads) {
    const chosen = blueprint.slots.evaluator;
    const evaluator = chosen ? assemble(chosen, 'Evaluator') : new Inline();
    return {
      evaluator,
      parallelism:
        options.parallelism ?? (evaluator.workers >= 1 ? Math.floor(evaluator.workers) : 1),
    };
  }
  const { parallelism = threads.count, onError } = options;
  const pool = await platform.startThreads(threads.count, domain.dimension, {
    recipe: threads.recipe,
    bounds: domain.bounds,
    start: domain.start,
    parallelism,
    onError,
    haltValue: haltValue({ parallelism, target }),
  });
  return { evaluator: pool, host: pool, parallelism };
}
