import type { Point } from '@globalts/core';

/** Two different choices are this far apart, in a box that is 2 wide. */
const CHOICE_GAP = 1;

/** Matérn's correlation of order 5/2, with a length scale for each variable. */
export class Kernel {
  /** 1 / length² */
  readonly weights: Float64Array;

  constructor(
    logLengths: ArrayLike<number>,
    private readonly isChoice: readonly boolean[],
  ) {
    this.weights = Float64Array.from(isChoice, (_, i) => Math.exp(-2 * logLengths[i]));
  }

  /** One variable's part of the squared distance. */
  part(a: Point, b: Point, axis: number): number {
    const gap = a[axis] - b[axis];
    return this.weights[axis] * (this.isChoice[axis] && gap !== 0 ? CHOICE_GAP : gap * gap);
  }

  /** √5 times the distance in length scales. */
  reach(a: Point, b: Point): number {
    let sum = 0;
    for (let axis = 0; axis < a.length; axis++) sum += this.part(a, b, axis);
    return Math.sqrt(5 * sum);
  }

  between(a: Point, b: Point): number {
    const r = this.reach(a, b);
    return (1 + r + (r * r) / 3) * Math.exp(-r);
  }

  /** Times a variable's `part`, it is the correlation's derivative by the logarithm of that length. */
  sensitivity(a: Point, b: Point): number {
    const r = this.reach(a, b);
    return (5 / 3) * (1 + r) * Math.exp(-r);
  }
}
