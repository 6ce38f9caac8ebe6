import type { Point, Sample } from '@globalts/core';
import { Hyperparameters } from './hyperparameters';

/** The mean of a Gaussian process through the samples, with fitted length scales and noise. */
export function regression(
  samples: readonly Sample[],
  isChoice: readonly boolean[],
): (point: Point) => number {
  const target = { values: Float64Array.from(samples, ({ value }) => value), logJacobian: 0 };
  const process = new Hyperparameters(isChoice, false).fit(
    samples.map(({ point }) => point),
    [target],
    0,
  );
  return (point) => process.meanAt(point);
}
