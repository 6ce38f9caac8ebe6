// The safeguards against a false minimum. They owe nothing to the matrix, which may be wrong.
import type { Box, Point, Sample, Search } from '@globalts/core';
import { alongAxis, centralDifferences, roundingOf, type Derivatives } from '@globalts/numerics';
import { isHeld } from './quasi-newton';

/** Level ground is probed at these multiples of the first step. The longest may jump over a valley. */
const LEVEL_PROBES = [1, -1, 0.1, -0.1, 0.01, -0.01];

/** The most that a step of this length along one axis promises to gain. */
export function fallOnAxes(
  point: Point,
  { gradient, curvatures }: Derivatives,
  reach: number,
  box: Box,
): number {
  const falls = gradient.map((slope, i) =>
    isHeld(point, i, slope, box)
      ? -Infinity
      : Math.abs(slope) * reach - (curvatures[i] * reach ** 2) / 2,
  );
  return Math.max(...falls);
}

/** The most that the parabola along one axis promises. In a narrow valley its vertex is too near for a step to show. */
export function fallToVertices(
  point: Point,
  { gradient, curvatures }: Derivatives,
  box: Box,
): number {
  const falls = gradient.map((slope, i) =>
    curvatures[i] > 0 && !isHeld(point, i, slope, box) ? slope ** 2 / (2 * curvatures[i]) : 0,
  );
  return Math.max(...falls);
}

/** Steps also come to rest on a kink or on a terrace, where the way down is hidden from them. */
export function* isSmoothMinimum(
  center: Sample,
  { gradient, curvatures }: Derivatives,
  spacing: number,
  firstStep: number,
  box: Box,
): Search<boolean> {
  const { point, value } = center;
  const free = [...point.keys()].filter((i) => !isHeld(point, i, gradient[i], box));
  const isLevel = (i: number) => curvatures[i] * spacing ** 2 <= 4 * roundingOf(value);

  const farProbes = free
    .filter(isLevel)
    .flatMap((i) => LEVEL_PROBES.map((share) => alongAxis(point, i, share * firstStep, box)));
  if (farProbes.length > 0) {
    const values = (yield farProbes) as number[];
    if (values.some((probed) => probed < value - roundingOf(value))) return false;
  }

  const curved = free.filter((i) => !isLevel(i));
  if (curved.length < 2) return true;
  // Across a kink, the apparent curvature falls in proportion as the spacing grows.
  const sharpest = curved.reduce((a, b) => (curvatures[b] > curvatures[a] ? b : a));
  const wider = yield* centralDifferences(center, 4 * spacing, box, [sharpest]);
  // Where a steep wall begins, as that of a penalty does, the apparent slope grows with it.
  const drift = Math.abs(wider.gradient[sharpest] - gradient[sharpest]);
  const bend = wider.curvatures[sharpest];
  return bend > 0.7 * curvatures[sharpest] && drift <= 0.3 * bend * spacing;
}
