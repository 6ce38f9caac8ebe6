import { distance, type Sample } from '@globalts/core';

/** Steps below the spacing of doubles near 1 cannot move a point reliably. */
const SHORTEST_STEP = Number.EPSILON / 4;

/** The two ways in which a search converges. */
export class Convergence {
  readonly shortestStep: number;
  /** The step with which a point is tested before it is accepted as a minimum. */
  readonly probingStep: number;

  constructor(
    private readonly tolerance: number,
    private readonly startValue: number,
  ) {
    this.shortestStep = Math.max(tolerance, SHORTEST_STEP);
    this.probingStep = 10 * this.shortestStep;
  }

  /** Whether a test of a resting point led far enough, in place and in value, to go on. */
  hasProgressed(resting: Sample, reached: Sample): boolean {
    return (
      !this.isNegligible(resting.value, reached.value) &&
      distance(resting.point, reached.point, 'max') > 10 * this.probingStep
    );
  }

  /**
   * Whether a fall from `higher` to `lower` is negligible. It is measured against the search's
   * whole descent as well as against the value, so that a large constant term ends no search early.
   */
  isNegligible(higher: number, lower: number): boolean {
    return higher - lower <= this.tolerance * Math.min(Math.abs(lower), this.startValue - lower);
  }
}
