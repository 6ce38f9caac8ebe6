import { InputError, type Evaluator, type Logger } from '@globalts/core';
import { MAX_THREADS, parseValue } from '@globalts/core/runtime';
import { z } from 'zod';
import type { Platform, QueueSetup } from './platform';
import { openStation } from './station';

export interface WorkerOptions {
  readonly queue: string;
  readonly threads: number;
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

/** A run that stalls must say why, also where nobody asked for a log. */
const WARNINGS_ONLY: Logger = {
  debug: () => undefined,
  info: () => undefined,
  warn: (message) => process.emitWarning(message),
};

export async function joinQueue({
  logger = WARNINGS_ONLY,
  ...setup
}: QueueSetup): Promise<Evaluator> {
  const { QueueEvaluator } = await loadPlugin();
  return QueueEvaluator.join({ ...setup, logger });
}

/** Evaluates the problem in this file for the runs on a queue, until the signal fires. */
export async function serveQueue(
  path: string,
  { queue: url, threads, signal, logger }: WorkerOptions,
  platform: Platform,
): Promise<void> {
  parseValue(z.int().min(1).max(MAX_THREADS), threads, 'threads');
  const { QueueServer } = await loadPlugin();
  await QueueServer.serve({
    url,
    threads,
    signal,
    logger,
    openStation: () => openStation(path, 1, logger, platform),
  });
}

async function loadPlugin() {
  try {
    return await import('@globalts/bullmq');
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
    throw new InputError(
      'A queue needs two more packages. Install them beside globalts: npm install bullmq@6 ioredis@6',
      { cause },
    );
  }
}
