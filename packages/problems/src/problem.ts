import type { Bounds } from '@globalts/core';

export interface TestProblem {
  readonly name: string;
  readonly objective: (x: readonly number[]) => number;
  readonly bounds: Bounds;
  /** The global minimum, and one point where it is taken. */
  readonly minimum: number;
  readonly minimizer: readonly number[];
}
