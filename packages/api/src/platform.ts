import type {
  Catalog,
  ConfigSource,
  Data,
  DataSpec,
  PartialProblem,
  Problem,
  Program,
} from '@globalts/core/runtime';
import type { JournalFile, JournalOptions, RunRequest } from '@globalts/journal';

/** One earlier evaluation as it was given, before any check. */
export interface KnownEntry {
  readonly place: string;
  readonly x: unknown;
  readonly answer: unknown;
}

/** What `minimize` needs beyond the language itself: files, threads, processes and sockets. */
export interface Platform {
  readonly catalog: Catalog;
  exists(path: string | URL): Promise<boolean>;
  readConfig(path: string): Promise<ConfigSource>;
  readProblem(path: string | URL, terms?: { needsObjective: boolean }): Promise<PartialProblem>;
  readKnown(path: string | URL, problem: Problem): Promise<KnownEntry[]>;
  readData(path: string | URL, spec: DataSpec): Promise<Data>;
  /** The options under which the study in a journal last went on; none if there is no such file. */
  recallOptions(journal: string | URL): Promise<Readonly<Record<string, unknown>>>;
  /** The problem with only such values as the formats in its program's templates can write. */
  withFormats(problem: Problem): Promise<Problem>;
  /** A short hash of the objective: of a function's text, a script, or the scripts in a command. */
  hashSource(objective: string | { script: string } | Program): Promise<string>;
  claimJournal(
    path: string | URL,
    request: RunRequest,
    options: JournalOptions,
  ): Promise<JournalFile>;
  /** Reaches the user even where there is no logger. */
  warn(message: string): void;
}
