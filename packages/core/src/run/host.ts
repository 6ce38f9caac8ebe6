import type { ModuleConfig } from '../assembly/module';
import type { Point } from '../geometry/point';
import type { Job } from './job';
import type { JobAccount } from './ledger';
import type { SearchEnd, SearchOrder } from './plans';

/** An evaluator's ability to run whole jobs where the objective is, instead of single points. */
export interface Host {
  /** Whether that pays at the moment. The result is the same either way. */
  readonly wantsJobs: boolean;
  evaluatePoints(points: readonly Point[], account: JobAccount): Job<number[]>;
  search(optimizer: ModuleConfig, order: SearchOrder, account: JobAccount): Job<SearchEnd>;
  /** Brings the accounts up to date with the jobs that are under way. */
  collect(): void;
  /** Makes those jobs return after their current evaluation. */
  halt(): void;
}
