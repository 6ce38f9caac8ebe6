import type { ProblemFile } from '@globalts/config';
import type { Evaluator, Logger, ModuleConfig } from '@globalts/core';
import type { Catalog, ConfigSource, Host, Program } from '@globalts/core/runtime';
import type { WorkerSetup } from '@globalts/evaluators/threads';
import type { JournalFile, JournalHandle, JournalOptions, RunRequest } from '@globalts/journal';

/** How a problem is to be evaluated, as plain data. */
export interface Terms {
  readonly sparesObjective: boolean;
  readonly equalityTolerance: number;
  readonly timeoutSeconds: number | undefined;
}

/** The data from which a worker thread poses the same problem as the coordinator. */
export interface Recipe extends Terms {
  readonly script: string;
  readonly names: readonly string[] | undefined;
  readonly maximize: boolean;
  /** Absent if the penalty is a class from the caller's code, which cannot travel. */
  readonly penalty: ModuleConfig | undefined;
  readonly journal: JournalHandle | undefined;
}

export interface QueueSetup {
  readonly url: string;
  /** Workers take part only if their own copy of the problem has the same. */
  readonly fingerprint: string;
  readonly terms: Terms;
  readonly signal: AbortSignal | undefined;
  readonly logger: Logger | undefined;
}

/** What `minimize` needs beyond the language itself: files, threads, processes and sockets. */
export interface Platform {
  readonly catalog: Catalog;
  readConfig(path: string): Promise<ConfigSource>;
  readProblem(path: string | URL): Promise<ProblemFile>;
  /** A short hash of the objective: of a function's text, a script, or the scripts in a command. */
  hashSource(objective: string | { script: string } | Program): Promise<string>;
  claimJournal(
    path: string | URL,
    request: RunRequest,
    options: JournalOptions,
  ): Promise<JournalFile>;
  startThreads(
    threads: number,
    worker: WorkerSetup<Recipe>,
    logger: Logger | undefined,
  ): Promise<Evaluator & Host>;
  startProgram(
    program: Program,
    workers: number | undefined,
    timeoutSeconds: number | undefined,
    logger: Logger | undefined,
  ): Promise<Evaluator>;
  joinQueue(setup: QueueSetup): Promise<Evaluator>;
  /** Reaches the user even where there is no logger. */
  warn(message: string): void;
}
