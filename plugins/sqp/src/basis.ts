// Most of the time of a large quadratic program goes into these loops. Taking four rows in each pass
// saves loads, and gives the same sums as `addScaled` on one row after another. Destructuring would slow them.
import { addScaled, identity, rotate, type Matrix } from '@globalts/numerics';
import type { SparseVector } from './sparse-vector';

/** A square matrix that knows where each row begins and ends. Where variables act on their neighbours alone, those stay close. */
export class Basis {
  readonly rows: Matrix;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;

  /** It begins as the inverse of a lower triangular factor. */
  constructor(factor: Matrix) {
    const rows = (this.rows = identity(factor.length));
    this.starts = Int32Array.from(rows.keys());
    this.ends = this.starts.map((k) => k + 1);
    factor.forEach((row, i) => {
      this.addRows(rows[i], -1, row, 0, i);
      for (let k = 0; k <= i; k++) rows[i][k] /= row[i];
      this.starts[i] = rows[i].findIndex((entry) => entry !== 0);
    });
  }

  /** The product with a vector. */
  times(vector: SparseVector): Float64Array {
    const { rows, starts } = this;
    const product = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++)
      if (starts[k] < vector.end) product[k] = vector.dot(rows[k]);
    return product;
  }

  /** target += factor · Σ weights[k] · rows[k], for k from `from` up to `to`. */
  addRows(
    target: Float64Array,
    factor: number,
    weights: Float64Array,
    from: number,
    to: number,
  ): void {
    const { rows, starts, ends } = this;
    const used = placesOfNonZeros(weights, from, to);
    let next = 0;
    for (; next + 3 < used.length; next += 4) {
      const p = used[next];
      const q = used[next + 1];
      const r = used[next + 2];
      const s = used[next + 3];
      const a = rows[p];
      const b = rows[q];
      const c = rows[r];
      const d = rows[s];
      const wa = factor * weights[p];
      const wb = factor * weights[q];
      const wc = factor * weights[r];
      const wd = factor * weights[s];
      const end = Math.max(ends[p], ends[q], ends[r], ends[s]);
      let i = Math.min(starts[p], starts[q], starts[r], starts[s]);
      for (; i + 1 < end; i += 2) {
        target[i] = target[i] + wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
        const j = i + 1;
        target[j] = target[j] + wa * a[j] + wb * b[j] + wc * c[j] + wd * d[j];
      }
      if (i < end) target[i] = target[i] + wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
    }
    for (const k of used.slice(next)) addScaled(target, factor * weights[k], rows[k], ends[k]);
  }

  /** rows[k] += factor · weights[k] · addend, for k from `from` on. */
  addToRows(factor: number, weights: Float64Array, addend: Float64Array, from: number): void {
    const { rows } = this;
    const used = placesOfNonZeros(weights, from, rows.length);
    const start = Math.max(addend.findIndex(isNonZero), 0);
    const end = addend.findLastIndex(isNonZero) + 1;
    for (const k of used) this.widen(k, start, end);
    let next = 0;
    for (; next + 3 < used.length; next += 4) {
      const a = rows[used[next]];
      const b = rows[used[next + 1]];
      const c = rows[used[next + 2]];
      const d = rows[used[next + 3]];
      const wa = factor * weights[used[next]];
      const wb = factor * weights[used[next + 1]];
      const wc = factor * weights[used[next + 2]];
      const wd = factor * weights[used[next + 3]];
      let i = start;
      for (; i + 1 < end; i += 2) {
        const j = i + 1;
        const first = addend[i];
        const second = addend[j];
        a[i] += wa * first;
        a[j] += wa * second;
        b[i] += wb * first;
        b[j] += wb * second;
        c[i] += wc * first;
        c[j] += wc * second;
        d[i] += wd * first;
        d[j] += wd * second;
      }
      if (i < end)
        for (const k of used.slice(next, next + 4)) rows[k][i] += factor * weights[k] * addend[i];
    }
    for (const k of used.slice(next)) addScaled(rows[k], factor * weights[k], addend, end);
  }

  /** Turns a row and the next in their plane. */
  rotate(k: number, cosine: number, sine: number): void {
    const { rows, starts, ends } = this;
    rotate(rows[k], rows[k + 1], cosine, sine);
    this.widen(k, starts[k + 1], ends[k + 1]);
    this.widen(k + 1, starts[k], ends[k]);
  }

  private widen(k: number, start: number, end: number): void {
    this.starts[k] = Math.min(this.starts[k], start);
    this.ends[k] = Math.max(this.ends[k], end);
  }
}

const isNonZero = (entry: number) => entry !== 0;

function placesOfNonZeros(weights: Float64Array, from: number, to: number): number[] {
  const places = [];
  for (let k = from; k < to; k++) if (weights[k] !== 0) places.push(k);
  return places;
}
