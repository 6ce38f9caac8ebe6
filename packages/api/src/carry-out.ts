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
  type Summary,
  type UserPoint,
} from '@globalts/core/runtime';
import { withIntegerSteps } from '@globalts/discrete';
import type { SearchTerms } from '@globalts/evaluators';
import { ShiftedAnswers } from '@globalts/evaluators/errors';
import { Inline } from '@globalts/evaluators/inline';
import { Batcher } from './batching';
import { EvaluatorChain } from './evaluators';
import { contextFor, identifyRun } from './identity';
import { readKnown } from './known';
import { journalInMemory } from './memory-journal';
import { describeRun } from './opening-line';
import { buildOptimizer } from './optimizer';
import type { Options } from './options';
import type { Platform } from './platform';
import type { Preparation } from './prepare';
import { asKnown, asMeasured, restartIfDue } from './restart';
import type { Trials } from './trials';
import type { Result } from './types';

export async function carryOut(
  preparation: Preparation,
  options: Options,
  platform: Platform,
  study?: Trials,
): Promise<Result<UserPoint>> {
  const { problem, blueprints, penalty, terms, cache, repair } = preparation;
  const { logger } = options;
  const optimizer = buildOptimizer(preparation);
  const warnings = new Set<string>();
  const warn = (sentence: string) => {
    if (!warnings.has(sentence)) logger?.warn(sentence);
    warnings.add(sentence);
  };
  const given = await readKnown(options.known ?? [], problem, terms, platform, warn);

  const claim = await claimJournal(preparation, options, platform, study);
  if (claim?.file.doubt !== undefined) warnings.add(claim.file.doubt);
  let evaluators: EvaluatorChain | undefined;
  let journal: Journal | undefined;
  try {
    const earlier = study ? await restartIfDue(study, claim, preparation) : [];
    const limits = limitsOf(preparation, claim?.file.contents.summary);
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
    if (earlier.length > 0) journal ??= journalInMemory(earlier);
    const known = [
      ...(claim?.file.keepKnown(given, problem.noisy) ?? given),
      ...(study ? await asKnown(earlier, study, preparation, warn) : []),
    ];
    study?.begin(claim?.file, { open: parallelism, total: limits.maxEvaluations ?? Infinity });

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
        // After a restart, the same random numbers would lead to the same trials.
        seed: seed + (study?.restartedAt ?? 0),
        parallelism,
        cache,
        repair,
        journal,
        jobRunner,
        known,
        evaluator,
      },
      placeShard: evaluators.placeShard,
      onIdle: deferred && (() => deferred.onIdle()),
      forDiscrete: withIntegerSteps,
      warnings,
      isStudy: study !== undefined,
    });
    logger?.debug(
      `Stopped (${result.stopReason}) after ${result.evaluations} evaluations at the value ${result.value}`,
    );
    const folders = problem.program && evaluators.keepFolders(readPoint(result.x, problem, 'x'));
    await evaluators.close();
    return {
      ...result,
      ...(study && earlier.length > 0 && { minima: asMeasured(result.minima, study, problem) }),
      seed,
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
    study?.leave();
    await claim?.file.close();
  }
}

/** A program's run that is resumed without any limit keeps its budget, since each evaluation may be dear. */
function limitsOf(
  { limits, problem }: Preparation,
  summary: Summary | undefined,
): Preparation['limits'] {
  if (!problem.program || (limits.maxEvaluations ?? limits.maxSeconds) !== undefined) return limits;
  return { ...limits, maxEvaluations: summary?.options?.maxEvaluations };
}

function heldBack(parallelism: number, workers: number, path = ''): string {
  return `The journal holds this run to ${parallelism} evaluation(s) at a time, so it cannot use all ${workers} workers. To use them, name a new journal and add --known ${path}; nothing is then paid for twice.`;
}

async function claimJournal(
  preparation: Preparation,
  options: Options,
  platform: Platform,
  study?: Trials,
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
      waitSeconds: study?.waitSeconds,
      isStudy: study !== undefined,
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
