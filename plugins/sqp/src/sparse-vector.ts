import { inner } from '@globalts/numerics';

/** The entries of a vector that are not 0. */
export class SparseVector {
  readonly axes: number[] = [];
  readonly entries: number[] = [];
  /** One more than the last axis. */
  readonly end: number;
  /** The vector up to its last entry, if few before that are 0. A plain loop is quicker then. */
  private readonly run: Float64Array | undefined = undefined;

  constructor(vector: ArrayLike<number>, offset = 0) {
    const { axes, entries } = this;
    for (let i = 0; i < vector.length; i++) {
      if (vector[i] === 0) continue;
      axes.push(offset + i);
      entries.push(vector[i]);
    }
    const end = (this.end = (axes.at(-1) ?? 0) + 1);
    if (vector instanceof Float64Array && 2 * axes.length > end) this.run = vector.subarray(0, end);
  }

  dot(other: Float64Array): number {
    const { axes, entries, run } = this;
    if (run) return inner(run, other);
    let sum = 0;
    for (let k = 0; k < axes.length; k++) sum += entries[k] * other[axes[k]];
    return sum;
  }
}
