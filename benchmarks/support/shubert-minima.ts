// The local minima of Shubert's function on [-10, 10]², found without any optimizer.
//
// The function is w(x)·w(y). Where w is 0 it has only saddles, so at a minimum each coordinate is a
// turning point of w or a bound, and each factor moves the product up whichever way it is left.
import type { Minimum } from '@globalts/core';

const BOUND = 10;
const TERMS = [1, 2, 3, 4, 5];
const wave = (t: number) => TERMS.reduce((sum, i) => sum + i * Math.cos((i + 1) * t + i), 0);
const slope = (t: number) =>
  TERMS.reduce((sum, i) => sum - i * (i + 1) * Math.sin((i + 1) * t + i), 0);

/** Where w is lowest (`rise` is 1) or highest (-1) in its neighbourhood. */
function extremes(): { t: number; rise: number }[] {
  const found = [
    { t: -BOUND, rise: Math.sign(slope(-BOUND)) },
    { t: BOUND, rise: -Math.sign(slope(BOUND)) },
  ];
  for (let k = -100 * BOUND; k < 100 * BOUND; k++) {
    let [left, right] = [k / 100, (k + 1) / 100];
    const rise = Math.sign(slope(right));
    if (rise * slope(left) > 0) continue;
    while (right - left > 1e-12) {
      const middle = (left + right) / 2;
      if (rise * slope(middle) > 0) right = middle;
      else left = middle;
    }
    found.push({ t: left, rise });
  }
  return found;
}

export const SHUBERT_MINIMA = extremes().flatMap((a, _, all) =>
  all
    .filter((b) => a.rise * wave(b.t) > 0 && b.rise * wave(a.t) > 0)
    .map((b) => ({ x: [a.t, b.t], isInterior: Math.max(Math.abs(a.t), Math.abs(b.t)) < BOUND })),
);

/** Sorts listed minima by the true one that lies within 0.001 of each. */
export function auditShubert(listed: readonly Minimum[]) {
  const matches = listed
    .map(({ x }) =>
      SHUBERT_MINIMA.find((known) => known.x.every((t, i) => Math.abs(t - x[i]) < 1e-3)),
    )
    .filter((match) => match !== undefined);
  const distinct = [...new Set(matches)];
  const interior = distinct.filter(({ isInterior }) => isInterior).length;
  return {
    interior,
    onBounds: distinct.length - interior,
    false: listed.length - matches.length,
    doubled: matches.length - distinct.length,
  };
}
