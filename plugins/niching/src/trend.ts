import {
  addScaled,
  cholesky,
  distance,
  project,
  solveFactored,
  zeros,
  type Point,
  type Run,
} from '@globalts/core';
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
  const normal = zeros(terms);
  const [row, right] = zeros(2, terms);
  const scale = near.map(({ value }) => value - center.value).sort((a, b) => a - b)[
    near.length >> 1
  ];
  for (const { point, value } of near) {
    row[n] = 0;
    for (let i = 0; i < n; i++) row[n] += (row[i] = (point[i] - center.point[i]) / unit) ** 2;
    row[n + 1] = 1;
    // A high one may be a search that stopped short.
    const weight = 1 / (1 + ((value - center.value) / scale) ** 2);
    normal.forEach((line, i) => addScaled(line, weight * row[i], row));
    addScaled(right, weight * (value - center.value), row);
  }
  if (!cholesky(normal, normal)) return undefined;
  const fit = solveFactored(normal, right);
  if (!(fit[n] > 0) || !fit.every(Number.isFinite)) return undefined;
  return project(
    center.point.map((x, i) => x - (unit * fit[i]) / (2 * fit[n])),
    box,
  );
}
