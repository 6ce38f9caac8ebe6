/** log Γ(1 + n/2), exactly, by Γ(x + 1) = x·Γ(x) down to Γ(1) = 1 or Γ(1/2) = √π. */
function logGammaOfHalf(dimension: number): number {
  let sum = dimension % 2 === 0 ? 0 : Math.log(Math.PI) / 2;
  for (let x = dimension / 2; x > 0; x--) sum += Math.log(x);
  return sum;
}

/** The radius of the ball that is as large as the box [-1, 1]ⁿ. Γ itself overflows at n = 342. */
export function radiusOfBoxVolume(dimension: number): number {
  return (2 * Math.exp(logGammaOfHalf(dimension) / dimension)) / Math.sqrt(Math.PI);
}

/**
 * The share of the box that lies within the critical distance of a point: σ·log(kN) / kN in
 * equation 2.1 of Byrd et al. That rises up to kN = 3, so we begin there and it only ever shrinks.
 */
export function criticalShare(sigma: number, drawn: number): number {
  const count = Math.max(drawn, 3);
  return (sigma * Math.log(count)) / count;
}
