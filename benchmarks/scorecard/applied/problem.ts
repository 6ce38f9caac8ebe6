import type { Answer, Bounds } from '@globalts/core';
import type { BenchProblem } from '@globalts/bench';

/** Where no minimum is published or worked out, `minimum` lies at or below the lowest value of many long runs. */
export interface Applied extends Pick<BenchProblem, 'variables'> {
  readonly name: string;
  readonly minimum: number;
  readonly bounds: Bounds;
  readonly objective: (x: number[]) => Answer;
  /** What heights above the minimum are measured in; by default its size. */
  readonly unit?: number;
}
