import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Queue } from '@globalts/bullmq';
import {
  moduleLoader,
  readConfigFile,
  readDataFile,
  readProblemFile,
  ScriptLoader,
} from '@globalts/config';
import { Catalog } from '@globalts/core/runtime';
import { Program, Threads } from '@globalts/evaluators';
import { JournalFile, recallOptions } from '@globalts/journal';
import { BUILT_INS, named } from './built-ins';
import type { Platform } from './platform';

// A file of the built package, in which everything lies in one folder.
const ENTRY = new URL('./index.js', import.meta.url);

const scripts = new ScriptLoader(ENTRY);

const toPath = (place: string | URL) =>
  place instanceof URL || place.startsWith('file:') ? fileURLToPath(place) : place;

/** What a run may not need is loaded late. */
export const nodePlatform: Platform = {
  catalog: new Catalog(
    [...BUILT_INS, ...named({ Threads, Program, Queue })],
    moduleLoader(scripts),
  ),
  exists: (path) => Promise.resolve(existsSync(toPath(path))),
  readConfig: (path) => readConfigFile(toPath(path)),
  readProblem: (path, terms) => readProblemFile(toPath(path), scripts, terms?.needsObjective),
  readKnown: async (path, problem) =>
    (await import('./known-files')).readKnownFile(toPath(path), problem),
  readData: (path, spec) => readDataFile(toPath(path), spec),
  recallOptions: (journal) => recallOptions(toPath(journal)),
  withFormats: async (problem) =>
    (await import('@globalts/evaluators/formats')).withFormats(problem),
  hashSource: async (objective) => (await import('./source-hash')).hashSource(objective),
  claimJournal: (path, request, options) => JournalFile.claim(toPath(path), request, options),
  warn: (message) => process.emitWarning(message),
};
