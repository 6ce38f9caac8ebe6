import type { CandidateRun } from '@globalts/annealing';
import type * as Core from '@globalts/core';

export type Run = CandidateRun;

export interface GlobalOptimizer extends Core.GlobalOptimizer {
  optimize(run: Run): ReturnType<Core.GlobalOptimizer['optimize']>;
}
