import { fileURLToPath } from 'node:url';
import { moduleLoader, readConfigFile, readProblemFile, ScriptLoader } from '@globalts/config';
import { Catalog } from '@globalts/core/runtime';
import { JournalFile, JournalWriter } from '@globalts/journal';
import { BUILT_INS } from './built-ins';
import type { Platform } from './platform';

// Both are files of the built package, in which everything lies in one folder.
const ENTRY = new URL('./index.js', import.meta.url);
const WORKER = new URL('./worker.js', import.meta.url);

const scripts = new ScriptLoader(ENTRY);

const toPath = (place: string | URL) =>
  place instanceof URL || place.startsWith('file:') ? fileURLToPath(place) : place;

/** What a run may not need is loaded late. */
export const nodePlatform: Platform = {
  catalog: new Catalog(BUILT_INS, moduleLoader(scripts)),
  readConfig: (path) => readConfigFile(toPath(path)),
  readProblem: (path) => readProblemFile(toPath(path), scripts),
  hashSource: async (objective) => (await import('./source-hash')).hashSource(objective),
  claimJournal: (path, request, options) => JournalFile.claim(toPath(path), request, options),
  warn: (message) => process.emitWarning(message),

  async startThreads(threads, worker, logger) {
    const { ThreadPool } = await import('@globalts/evaluators/threads');
    // A time limit is kept from outside, one point at a time.
    const canHostJobs = worker.recipe.penalty !== undefined && worker.timeoutSeconds === undefined;
    const journal = worker.recipe.journal && new JournalWriter(worker.recipe.journal);
    return ThreadPool.start({ threads, workerFile: WORKER, canHostJobs, worker, journal, logger });
  },

  async startProgram(program, workers, timeoutSeconds, logger) {
    const { ProgramEvaluator } = await import('@globalts/evaluators/program');
    return new ProgramEvaluator(program, workers ?? 1, workers ?? Infinity, timeoutSeconds, logger);
  },

  joinQueue: async (setup) => (await import('./queue')).joinQueue(setup),
};
