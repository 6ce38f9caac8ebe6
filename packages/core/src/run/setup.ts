import type { KnownRecord } from '../evaluation/known';
import type { Journal } from '../evaluation/stages/journal';
import type {
  EvaluationTerms,
  Evaluator,
  GlobalOptimizer,
  LocalOptimizer,
  Penalty,
} from '../interfaces';
import type { Repair } from '../problem/domain';
import type { Problem } from '../problem/problem';
import type { UserPoint } from '../problem/variables';
import type { Logger, Progress } from '../result';
import type { JobRunner } from '../scheduling/job-runner';

export interface RunSetup {
  readonly problem: Problem;
  readonly terms: EvaluationTerms;
  readonly optimizer: GlobalOptimizer;
  /** Is applied to every local optimizer where some variables are discrete. */
  readonly forDiscrete: (optimizer: LocalOptimizer) => LocalOptimizer;
  readonly repair?: Repair;
  readonly penalty: Penalty;
  /** Absent if the objective is called right here. */
  readonly evaluator?: Pick<Evaluator, 'evaluate' | 'capacity'>;
  readonly jobRunner?: JobRunner;
  readonly placeShard?: Evaluator['placeShard'];
  readonly seed: number;
  readonly parallelism: number;
  readonly ordered: boolean;
  readonly cache: boolean;
  readonly onError: 'stop' | 'skip';
  readonly journal?: Journal;
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  readonly stallEvaluations?: number;
  /** For the value that is minimised, which is the negated objective when maximising. */
  readonly target?: number;
  readonly outageSeconds?: number;
  readonly known?: readonly KnownRecord[];
  /** Those of the evaluator, which are read at the end. */
  readonly warnings?: Iterable<string>;
  /** The first gives up the evaluations under way, and the second waits for them. */
  readonly signal?: AbortSignal;
  readonly stopSignal?: AbortSignal;
  readonly logger?: Logger;
  /** Called whenever the run can do nothing more until a point is answered. */
  readonly onIdle?: () => void;
  /** In a study nothing is tried again, and waiting does not keep the process alive. */
  readonly isStudy?: boolean;
  readonly onProgress?: (progress: Progress<UserPoint>) => void;
}

/** Ends a run for which the user set no limit on evaluations or time. */
const DEFAULT_MAX_EVALUATIONS = 1_000_000;

export function budgetOf({ maxEvaluations, maxSeconds }: RunSetup): number {
  return maxEvaluations ?? (maxSeconds === undefined ? DEFAULT_MAX_EVALUATIONS : Infinity);
}

/** Under noise one value at the target may be luck, so only an estimate can end the run. */
export function stopValue({
  target = -Infinity,
  problem,
}: Pick<RunSetup, 'target' | 'problem'>): number {
  return problem.noisy ? -Infinity : target;
}

/**
 * With one lane the first value at the target can end the run at once. With more, how far the
 * others had come by then would depend on timing, so the scheduler lets their leases run out.
 */
export function haltValue(setup: Pick<RunSetup, 'parallelism' | 'target' | 'problem'>): number {
  return setup.parallelism === 1 ? stopValue(setup) : NaN;
}
