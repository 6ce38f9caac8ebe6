// Most of the time of a large quadratic program goes into these. Taking four rows in each pass
// saves loads, and gives the same sums as `addScaled` on one row after another. Destructuring would slow the loops.
import { addScaled, type Matrix } from '@globalts/numerics';

/** target += factor · Σ weights[k] · rows[k], for k from `from` up to `to`. A triangular row k ends at entry k. */
export function addRows(
  target: Float64Array,
  factor: number,
  weights: Float64Array,
  rows: Matrix,
  [from, to]: readonly [number, number],
  isTriangular = false,
): void {
  const used = placesOfNonZeros(weights, from, to);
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
    const length = isTriangular ? used[next + 3] + 1 : target.length;
    let i = length % 2;
    if (i === 1) target[0] = target[0] + wa * a[0] + wb * b[0] + wc * c[0] + wd * d[0];
    for (; i < length; i += 2) {
      target[i] = target[i] + wa * a[i] + wb * b[i] + wc * c[i] + wd * d[i];
      const j = i + 1;
      target[j] = target[j] + wa * a[j] + wb * b[j] + wc * c[j] + wd * d[j];
    }
  }
  for (; next < used.length; next++)
    addScaled(target, factor * weights[used[next]], rows[used[next]]);
}

/** rows[k] += factor · weights[k] · addend, for k from `from` on. */
export function addToRows(
  rows: Matrix,
  factor: number,
  weights: Float64Array,
  addend: Float64Array,
  from: number,
): void {
  const used = placesOfNonZeros(weights, from, rows.length);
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
    for (let i = 0; i < addend.length; i++) {
      const entry = addend[i];
      if (entry === 0) continue;
      a[i] += wa * entry;
      b[i] += wb * entry;
      c[i] += wc * entry;
      d[i] += wd * entry;
    }
  }
  for (; next < used.length; next++)
    addScaled(rows[used[next]], factor * weights[used[next]], addend);
}

function placesOfNonZeros(weights: Float64Array, from: number, to: number): number[] {
  const places = [];
  for (let k = from; k < to; k++) if (weights[k] !== 0) places.push(k);
  return places;
}
