import { serveQueue, type LoadedProblem } from '@globalts/bullmq';
import type { EvaluationTerms, Logger } from '@globalts/core';
import {
  Catalog,
  DEFAULT_EQUALITY_TOLERANCE,
  inlineConfig,
  MAX_THREADS,
  measureOf,
  parseValue,
  resolveConfig,
  ShardHost,
  type Problem,
  type ShardCall,
} from '@globalts/core/runtime';
import { z } from 'zod';
import { EvaluatorChain } from './evaluators';
import { contextFor, fingerprintOf } from './identity';
import type { Platform } from './platform';
import { withDefaults } from './problem';

export interface WorkerOptions {
  readonly queue: string;
  readonly threads: number;
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

export const USUAL_TERMS: EvaluationTerms = {
  sparesObjective: false,
  equalityTolerance: DEFAULT_EQUALITY_TOLERANCE,
  timeoutSeconds: undefined,
};

/** Evaluates the problem in this file for the runs on a queue, until the signal fires. */
export async function serveProblem(
  path: string,
  { queue: url, threads, signal, logger }: WorkerOptions,
  platform: Platform,
): Promise<void> {
  parseValue(z.int().min(1).max(MAX_THREADS), threads, 'threads');
  const loadProblem = async () =>
    offMainThread(withDefaults(await platform.readProblem(path)), logger, platform);
  // Without a loader, no message can make the worker run code from a file.
  const builtIns = new Catalog(platform.catalog.builtIns);
  const createShardHost = () => {
    const host = new ShardHost(builtIns);
    return (call: unknown) => host.answer(call as ShardCall);
  };
  await serveQueue({ url, threads, signal, logger, loadProblem, createShardHost });
}

/** Evaluates one point at a time, and never blocks the event loop. */
export async function offMainThread(
  problem: Problem,
  logger: Logger | undefined,
  platform: Platform,
): Promise<LoadedProblem> {
  const config = { module: problem.program ? 'Program' : 'Threads', workers: 1 };
  const blueprint = await resolveConfig(
    inlineConfig(config, 'evaluator'),
    'Evaluator',
    platform.catalog,
  );

  // Runs that share this worker seldom differ in their terms.
  const chains = new Map<string, Promise<EvaluatorChain>>();
  function chainFor(terms: EvaluationTerms): Promise<EvaluatorChain> {
    const key = [terms.sparesObjective, terms.equalityTolerance, terms.timeoutSeconds].join();
    const context = contextFor(problem, terms, { logger }, platform);
    const chain = chains.get(key) ?? EvaluatorChain.open(blueprint, context);
    chains.set(key, chain);
    return chain;
  }
  await chainFor(USUAL_TERMS);

  return {
    fingerprint: await fingerprintOf(problem, platform),
    async evaluate(x, { timeoutSeconds, ...rest }) {
      const terms = { ...rest, timeoutSeconds };
      return (await chainFor(terms)).evaluate(x, measureOf(problem, terms));
    },
    async close() {
      await Promise.allSettled([...chains.values()].map(async (chain) => (await chain).close()));
    },
  };
}
