import type { ProblemFile } from '@globalts/config';
import type { Evaluator, ModuleConfig } from '@globalts/core';
import type { Catalog, ConfigSource, Host } from '@globalts/core/runtime';
import type { WorkerSetup } from '@globalts/evaluators/threads';

/** The data from which a worker poses the same problem as the coordinator. */
export interface Recipe {
  readonly script: string;
  /** Absent if the penalty is a class from the caller's code, which cannot travel. */
  readonly penalty: ModuleConfig | undefined;
  readonly sparesObjective: boolean;
  readonly equalityTolerance: number;
}

/** What `minimize` needs beyond the language itself: files and threads. */
export interface Platform {
  readonly catalog: Catalog;
  readConfig(path: string): Promise<ConfigSource>;
  readProblem(path: string | URL): Promise<ProblemFile>;
  startThreads(
    threads: number,
    dimension: number,
    worker: WorkerSetup<Recipe>,
  ): Promise<Evaluator & Host>;
}
