// The normal distribution in logarithms. Far from the best point the plain forms underflow to 0,
// and an acquisition function would then be flat (Ament et al., 2023).

const logDensity = (z: number) => -(z * z) / 2 - Math.log(2 * Math.PI) / 2;
/** Beyond this many deviations the continued fraction takes over from the series. */
const TAIL = 3;

/** The c in Mills' ratio Φ(−t) / φ(t) = 1 / (t + c), by Laplace's continued fraction. */
function millsTail(t: number): number {
  let tail = 0;
  for (let k = 24; k > 0; k--) tail = k / (t + tail);
  return tail;
}

function cumulative(z: number): number {
  if (Math.abs(z) >= TAIL) {
    const beyond = Math.exp(logDensity(z)) / (Math.abs(z) + millsTail(Math.abs(z)));
    return z < 0 ? beyond : 1 - beyond;
  }
  let sum = 0;
  for (let term = z, k = 3; Math.abs(term) > 1e-13; term *= (z * z) / k, k += 2) sum += term;
  return 0.5 + sum * Math.exp(logDensity(z));
}

/** log Φ(z) */
export function logCumulative(z: number): number {
  return z > -TAIL ? Math.log(cumulative(z)) : logDensity(z) - Math.log(millsTail(-z) - z);
}

/** The logarithm of the expected fall below `best`. */
export function logExpectedImprovement(mean: number, deviation: number, best: number): number {
  const z = (best - mean) / deviation;
  if (z > -TAIL) return Math.log(deviation * (Math.exp(logDensity(z)) + z * cumulative(z)));
  const tail = millsTail(-z);
  return Math.log(deviation) + logDensity(z) + Math.log(tail / (tail - z));
}
