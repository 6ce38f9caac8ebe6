// From a checked problem to its result: the journal and the evaluators are opened, the run is made, and all is closed.
import { RunError, type Evaluator } from '@globalts/core';
import {
  haltValue,
  measureOf,
  messageOf,
  portableConfig,
  readPoint,
  resolvedConfig,
  solve,
  withTimeout,
  type JobRunner,
  type Journal,
  type UserPoint,
} from '@globalts/core/runtime';
import { withIntegerSteps } from '@globalts/discrete';
import type { SearchTerms } from '@globalts/evaluators';
import { ShiftedAnswers } from '@globalts/evaluators/errors';
import { Inline } from '@globalts/evaluators/inline';
import type { JournalFile } from '@globalts/journal';
import { Batcher, type DeferredEvaluator } from './batching';
import { EvaluatorChain } from './evaluators';
import { contextFor, identifyRun } from './identity';
import { readKnown } from './known';
import { describeRun } from './opening-line';
import { buildOptimizer } from './optimizer';
import type { Options } from './options';
import type { Platform } from './platform';
import type { Preparation } from './prepare';
import type { Result } from './types';

/** How a study takes part in its run. */
export interface StudyEvaluator extends DeferredEvaluator {
  /** How long to wait for a journal that another process holds. */
  readonly waitSeconds: number;
  /** Called once all is checked and open, before the first point. */
  begin(file: JournalFile | undefined): void;
}

export async function carryOut(
  preparation: Preparation,
  options: Options,
  platform: Platform,
  study?: StudyEvaluator,
): Promise<Result<UserPoint>> {
  const { problem, blueprints, penalty, terms, limits, cache } = preparation;
  const { logger } = options;
  const optimizer = buildOptimizer(preparation);
  const warnings = new Set<string>();
  const warn = (sentence: string) => {
    if (!warnings.has(sentence)) logger?.warn(sentence);
    warnings.add(sentence);
  };
  const given = await readKnown(options.known ?? [], problem, terms, platform, warn);

  const claim = await claimJournal(preparation, options, platform, study?.waitSeconds);
  let evaluators: EvaluatorChain | undefined;
  let journal: Journal | undefined;
  try {
    const { seed = drawSeed(), parallelism: wanted } = claim?.file.header ?? options;
    const opened = await claim?.file.open();
    const context = {
      ...contextFor(problem, terms, options, platform),
      warn,
      folder: opened && `${opened.path}.folders`,
    };
    evaluators = await EvaluatorChain.open(blueprints.evaluator, context);
    const isInline = evaluators.outermost.constructor === Inline;
    const { batch } = problem.code;
    const deferred =
      study ?? (batch && isInline ? new Batcher(batch, problem, terms.timeoutSeconds) : undefined);
    const { workers } = deferred ?? evaluators;
    const parallelism = wanted ?? workers;
    const handle = opened && { ...opened, isTimed: parallelism > 1 && !study };
    if (claim?.file.header && parallelism < evaluators.workers)
      warn(heldBack(parallelism, evaluators.workers, handle?.path));
    journal =
      handle &&
      (await claim?.file.begin(handle, { ...claim.request, seed, parallelism }).catch(asRunError));
    const known = claim?.file.keepKnown(given) ?? given;
    study?.begin(claim?.file);

    const portablePenalty = portableConfig(blueprints.penalty);
    const searchTerms: SearchTerms | undefined = portablePenalty && {
      setup: {
        ...{ penalty: portablePenalty, journal: handle, parallelism },
        haltValue: haltValue({ parallelism, problem, ...limits }),
      },
      sink: journal?.sink,
    };
    const jobRunner = (searchTerms && evaluators.outermost.runSearches?.(searchTerms)) as
      JobRunner | undefined;

    logger?.debug(`Optimizer: ${JSON.stringify(resolvedConfig(blueprints.optimizer))}`);
    logger?.debug(
      `Run: ${JSON.stringify({ variables: problem.bounds.length, seed, workers, parallelism, ordered: options.ordered, ...limits })}`,
    );
    logger?.info(describeRun(preparation, { seed, parallelism }));
    if (journal?.records.length)
      logger?.info(`Resuming from ${journal.records.length} recorded evaluations`);
    const measure =
      deferred && withTimeout(measureOf(problem, terms, deferred.evaluate), terms.timeoutSeconds);
    // Without a stage in between, the gate calls the objective directly.
    const evaluator: Pick<Evaluator, 'evaluate'> | undefined = measure
      ? { evaluate: measure }
      : isInline
        ? undefined
        : evaluators;
    const result = await solve({
      ...options,
      ...limits,
      ...{
        problem,
        optimizer,
        penalty,
        terms,
        seed,
        parallelism,
        cache,
        journal,
        jobRunner,
        known,
        evaluator,
      },
      onIdle: deferred && (() => deferred.onIdle()),
      forDiscrete: withIntegerSteps,
      warnings,
      isStudy: study !== undefined,
    });
    logger?.debug(
      `Stopped (${result.stopReason}) after ${result.evaluations} evaluations at the value ${result.value}`,
    );
    const folders = evaluators.keepFolders(readPoint(result.x, problem, 'x'));
    await evaluators.close();
    return {
      ...result,
      warnings: [...new Set([...result.warnings, ...warnings])],
      ...(folders && { folders }),
    };
  } catch (error) {
    // What an evaluator finds out as it closes may void the run's own error, and its result.
    const late = await evaluators?.close().then(
      () => undefined,
      (cause: unknown) => cause,
    );
    const shift = [late, error].find((each) => each instanceof ShiftedAnswers);
    if (!shift) throw late ?? error;
    journal?.sink.addRevision({ withdrawn: shift.points });
    journal?.sink.addSummary({ minima: [], stopReason: 'error' });
    throw new RunError(shift.message);
  } finally {
    await claim?.file.close();
  }
}

function heldBack(parallelism: number, workers: number, path = ''): string {
  return `The journal holds this run to ${parallelism} evaluation(s) at a time, so it cannot use all ${workers} workers. To use them, name a new journal and add --known ${path}; nothing is then paid for twice.`;
}

async function claimJournal(
  preparation: Preparation,
  options: Options,
  platform: Platform,
  waitSeconds?: number,
) {
  const { journal: path, sameProblem, retryFailed, logger } = options;
  if (path === undefined) return undefined;
  const request = await identifyRun(preparation, options, platform);
  const warn = (message: string) => void (logger ?? platform).warn(message);
  return {
    request,
    file: await platform.claimJournal(path, request, {
      sameProblem,
      retryFailed,
      waitSeconds,
      warn,
    }),
  };
}

function drawSeed(): number {
  return crypto.getRandomValues(new Uint32Array(1))[0];
}

function asRunError(cause: unknown): never {
  throw new RunError(messageOf(cause), { cause });
}
