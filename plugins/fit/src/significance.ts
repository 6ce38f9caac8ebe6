// Each statistic is turned into the number of standard deviations that is as rare in a normal distribution.

/** The number that any of `count` normal draws exceeds in size with this small chance. */
export function thresholdFor(chance: number, count: number): number {
  let z = 3;
  for (let k = 0; k < 4; k++)
    z = Math.sqrt(2 * Math.log((2 * count) / (chance * Math.sqrt(2 * Math.PI) * (z + 1 / z))));
  return z;
}

/** Wallace's approximation for Student's t. */
export function fromStudent(t: number, freedom: number): number {
  return (
    ((8 * freedom + 1) / (8 * freedom + 3)) * Math.sqrt(freedom * Math.log1p((t * t) / freedom))
  );
}

/** Wilson and Hilferty's approximation for χ². It is negative where that is small. */
export function fromChiSquare(chiSquare: number, freedom: number): number {
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(chiSquare / freedom) - 1 + variance) / Math.sqrt(variance);
}

/** How much each residual resembles the next, after Durbin and Watson. */
export function fromPattern(residuals: Float64Array): number {
  let [squares, steps] = [0, 0];
  residuals.forEach((residual, k) => {
    squares += residual ** 2;
    if (k > 0) steps += (residual - residuals[k - 1]) ** 2;
  });
  return (1 - steps / squares / 2) * Math.sqrt(residuals.length) || 0;
}
