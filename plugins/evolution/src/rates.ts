import { clamp } from '@globalts/core';

/** The constants of Hansen's "The CMA Evolution Strategy: A Tutorial", Table 1, but for two that say why. */
export interface Rates {
  /** By rank. Those of the worse half are negative. */
  readonly weights: readonly number[];
  /** µ_eff */
  readonly selectionMass: number;
  /** c_σ and d_σ */
  readonly stepPath: number;
  readonly damping: number;
  /** c_c, c_1 and c_µ */
  readonly covariancePath: number;
  readonly rankOne: number;
  readonly rankMu: number;
  /** The expected length of a standard normal vector. */
  readonly normalLength: number;
}

const sum = (terms: readonly number[]) => terms.reduce((total, term) => total + term, 0);
const massOf = (weights: readonly number[]) =>
  sum(weights) ** 2 / sum(weights.map((weight) => weight * weight));

export function ratesFor(n: number, population: number, isDiagonal: boolean): Rates {
  const raw = Array.from({ length: population }, (_, rank) =>
    Math.log((population + 1) / 2 / (rank + 1)),
  );
  const [better, worse] = [raw.filter((weight) => weight > 0), raw.filter((weight) => weight < 0)];
  const mass = massOf(better);

  // A diagonal has fewer entries to learn, so it can be learnt faster (Ros and Hansen).
  const speedUp = isDiagonal ? (n + 2) / 3 : 1;
  // Orthogonal samples scatter less, which pays most where there are many entries.
  const eagerness = isDiagonal ? 1 : clamp(n / 14, 0.8, 1.5);
  const rankOne = Math.min(0.5, (speedUp * 2) / ((n + 1.3) ** 2 + mass));
  const rankMu = Math.min(
    1 - rankOne - 1e-3,
    (eagerness * speedUp * 2 * (mass - 1.75 + 1 / mass)) / ((n + 2) ** 2 + mass),
  );
  const negativeShare = Math.min(
    1 + rankOne / rankMu,
    1 + (2 * massOf(worse)) / (mass + 2),
    (1 - rankOne - rankMu) / (n * rankMu),
  );
  const [positiveScale, negativeScale] = [1 / sum(better), -negativeShare / sum(worse)];
  const stepPath = (mass + 2) / (n + mass + 3);

  return {
    weights: raw.map((weight) => weight * (weight > 0 ? positiveScale : negativeScale)),
    selectionMass: mass,
    stepPath,
    // Mirrored pairs cancel in the path, which would shrink the step too soon.
    damping: 1.3 * (1 + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1) + stepPath),
    covariancePath: (4 + mass / n) / (n + 4 + (2 * mass) / n),
    rankOne,
    rankMu,
    normalLength: Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)),
  };
}
