import type { ModuleConfig } from '../assembly/module';
import type { Point } from '../geometry/point';
import type { Job } from './job';
import type { Account } from './ledger';
import type { SearchEnd, SearchOrder } from './plans';

/** An evaluator's ability to run whole jobs where the objective is, instead of single points. */
export interface Host {
  /** The most points that it can evaluate at once. */
  readonly capacity: number;
  /** Whether that pays at the moment. The result is the same either way. */
  readonly wantsJobs: boolean;
  evaluatePoints(points: readonly Point[], account: Account): Job<number[]>;
  search(optimizer: ModuleConfig, order: SearchOrder, account: Account): Job<SearchEnd>;
  /** Brings the accounts up to date with the jobs that are under way. */
  collect(): void;
  /** Makes those jobs return after their current evaluation. */
  halt(): void;
}
