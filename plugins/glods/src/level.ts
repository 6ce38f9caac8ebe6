import type { Run } from '@globalts/core';
import { fullLoad } from '@globalts/toolkit';

/** About how many polls take a point from its first step to the tolerance in a valley. */
const POLLS_PER_MINIMUM = 100;

/** How a parallel level shares out the workers among lanes. A lane is a poll or a search step. */
export class Level {
  /** The most points of one poll at a time. */
  readonly width: number;
  private readonly number: number;

  constructor(
    private readonly run: Run,
    chosen: number | undefined,
  ) {
    const wholePolls = run.parallelism / (2 * run.dimension);
    this.number = chosen ?? (wholePolls <= 1 ? 1 : wholePolls <= 2 ? 2 : 3);
    this.width = this.number === 2 ? Math.ceil(run.parallelism / 2) : run.parallelism;
  }

  /** Whether a further lane may begin. */
  hasRoom(lanes: number, pointsInFlight: number, hasFinishedAny: boolean): boolean {
    if (this.number < 3) return lanes < this.number;
    // The thesis takes ⌊workers / 2n⌋ centres. Counting points also fills the places of cache hits,
    // and a few in reserve let a worker go on while its last result waits to be handed over.
    const wanted = fullLoad(this.run);
    return lanes === 0 || (pointsInFlight < wanted && lanes < this.affordableLanes(hasFinishedAny));
  }

  /** A budget that is spread over more centres than it can finish yields no minimum at all. */
  private affordableLanes(hasFinishedAny: boolean): number {
    const { budget = Infinity, dimension, evaluations } = this.run;
    if (!hasFinishedAny && evaluations > budget / 2) return 1;
    return Math.max(2, Math.floor(budget / (POLLS_PER_MINIMUM * 2 * dimension)));
  }
}
