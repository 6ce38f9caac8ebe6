import type { Bounds } from '@globalts/core';

/** A problem with several goals, all of which are minimised. */
export interface GoalFunctions {
  readonly bounds: Bounds;
  readonly evaluate: (x: readonly number[]) => { goals: number[]; inequalities?: number[] };
  /** The goals at points that are known to be on the front, or next to it. */
  readonly knownGoals?: () => number[][];
}
