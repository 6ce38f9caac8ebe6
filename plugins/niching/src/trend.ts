import { distance, dot, project, type Point, type Run } from '@globalts/core';
import { Regression } from '@globalts/numerics';
import type { Niche, Niches } from './niches';

/**
 * Ripples on a bowl leave its shape in their minima. This fits a round bowl to the niches around one,
 * and returns its bottom. Nothing if they are too few, or lie on no bowl.
 */
export function bottomOfTrend(
  center: Niche,
  niches: Niches,
  { box, random }: Run,
): Point | undefined {
  const n = center.point.length;
  const terms = n + 2;
  const near = niches
    .near(center, Math.round(terms * random.between(1.3, 3)))
    .filter(({ point }) => distance(point, center.point, 'euclidean') < center.isolation);
  if (near.length <= terms) return undefined;
  const unit = distance(near[near.length - 1].point, center.point, 'euclidean');
  const heights = near.map(({ value }) => value - center.value);
  const typical = heights.toSorted((a, b) => a - b)[near.length >> 1];
  const rows = near.map(({ point }) => {
    const z = point.map((x, i) => (x - center.point[i]) / unit);
    return Float64Array.of(...z, dot(z, z), 1);
  });
  // A high one may be a search that stopped short.
  const weights = heights.map((height) => 1 / Math.hypot(1, height / typical));
  const fit = new Regression(terms).add(rows, [heights], weights).solve().at(0)?.coefficients;
  if (!fit?.every(Number.isFinite) || !(fit[n] > 0)) return undefined;
  return project(
    center.point.map((x, i) => x - (unit * fit[i]) / (2 * fit[n])),
    box,
  );
}
