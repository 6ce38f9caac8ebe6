import { fileURLToPath } from 'node:url';
import { moduleLoader, readConfigFile, readProblemFile, ScriptLoader } from '@globalts/config';
import { Catalog } from '@globalts/core/runtime';
import { BUILT_INS } from './built-ins';
import type { Platform } from './platform';

// Both are files of the built package, in which everything lies in one folder.
const ENTRY = new URL('./index.js', import.meta.url);
const WORKER = new URL('./worker.js', import.meta.url);

const scripts = new ScriptLoader(ENTRY);

const toPath = (place: string | URL) =>
  place instanceof URL || place.startsWith('file:') ? fileURLToPath(place) : place;

export const nodePlatform: Platform = {
  catalog: new Catalog(BUILT_INS, moduleLoader(scripts)),
  readConfig: (path) => readConfigFile(toPath(path)),
  readProblem: (path) => readProblemFile(toPath(path), scripts),
  async startThreads(threads, dimension, worker) {
    const { ThreadPool } = await import('@globalts/evaluators/threads');
    const canHostJobs = worker.recipe.penalty !== undefined;
    return ThreadPool.start({ threads, workerFile: WORKER, dimension, canHostJobs, worker });
  },
};
