import type { Point, Sample } from './geometry/point';
import type {
  ConstrainedOutcome,
  LocalOptimizer,
  Penalty,
  Search,
  SearchContext,
} from './interfaces';

/** What a search can learn about the constraints. */
export interface ConstraintView {
  /** The outcome behind a point of the request that was answered last; nothing if it failed. */
  outcomeAt(point: Point): ConstrainedOutcome | undefined;
  isFeasible(outcome: ConstrainedOutcome): boolean;
  /** Lets the search end at a point whose equalities are as near to 0 as rounding allows. */
  concede(equalities: readonly number[]): void;
  /** The typical spread of the objective over the box. */
  readonly objectiveScale: number;
}

/**
 * A penalty that takes part in the local searches. For it the run begins with a small sample, and
 * from then on gives `penalize` the violations in the objective's units. The run also ends with a
 * search by `polisher`, so that an optimizer without searches of its own ends on a feasible point too.
 */
export interface SteeringPenalty extends Penalty {
  readonly polisher: LocalOptimizer;
  steer(
    optimizer: LocalOptimizer,
    start: Sample,
    context: SearchContext,
    view: ConstraintView,
  ): Search<Sample | undefined>;
}

export function steers(penalty: Penalty | undefined): penalty is SteeringPenalty {
  return penalty !== undefined && 'steer' in penalty && 'polisher' in penalty;
}
