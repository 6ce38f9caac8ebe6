import { ROBUST_LOSSES, robustWidth } from '@globalts/core';
import {
  addScaled,
  cholesky,
  inner,
  Regression,
  solveLower,
  zeros,
  type Matrix,
} from '@globalts/numerics';
import { fromStudent, thresholdFor } from './significance';

/** The chance that a clean set of measurements has one named. */
const FALSE_ALARM = 0.003;
const REWEIGHTINGS = 12;
/** A residual is a suspect from so many robust widths on. At most this share of them are. */
const [SUSPECT, MOST_SUSPECTS] = [1.8, 0.3];
const LEAST_FREEDOM = 3;
/** With more work, the measurements are so many that no single one moves the fit. */
const MOST_WORK = 2e7;

/**
 * The residuals that the others cannot explain. Outliers pull a fit toward themselves and hide each
 * other, so a robust fit of the linear model picks the suspects, and each is then held against a fit
 * of the rest. The scatter is taken to be at least `leastDeviation`.
 */
export function outliersAmong(
  residuals: Float64Array,
  responses: Matrix,
  leastDeviation: number,
): number[] {
  const { length: count } = residuals;
  const terms = count * responses.length ** 2 <= MOST_WORK ? responses : [];
  const rows = zeros(count, terms.length);
  terms.forEach((term, j) => term.forEach((entry, k) => (rows[k][j] = entry)));
  const refit = (weights: readonly number[]) => {
    const regression = new Regression(terms.length)
      .add(rows, [Array.from(residuals)], weights)
      .addRidge(() => 1e-12);
    const rest = residuals.slice();
    regression
      .solve()
      .at(0)
      ?.coefficients.forEach((coefficient, j) => addScaled(rest, -coefficient, terms[j]));
    return { rest, normal: regression.normal };
  };

  let [rest, width] = [residuals, 0];
  for (let k = 0; k < (terms.length > 0 ? REWEIGHTINGS : 1); k++) {
    width = robustWidth(Array.from(rest), ROBUST_LOSSES.cauchy);
    if (!(width > 0)) return [];
    ({ rest } = refit(Array.from(rest, (each) => 1 / Math.hypot(1, each / width))));
  }
  let suspects = [...rest.keys()]
    .filter((k) => Math.abs(rest[k]) > SUSPECT * width)
    .sort((a, b) => Math.abs(rest[b]) - Math.abs(rest[a]))
    .slice(
      0,
      Math.max(Math.min(MOST_SUSPECTS * count, count - responses.length - LEAST_FREEDOM), 0),
    );

  while (suspects.length > 0) {
    const weights = new Array<number>(count).fill(1);
    for (const k of suspects) weights[k] = 0;
    const { rest: misses, normal } = refit(weights);
    const freedom = count - suspects.length - responses.length;
    const variance = misses.reduce((sum, miss, k) => sum + weights[k] * miss * miss, 0) / freedom;
    const factor = zeros(terms.length);
    cholesky(normal, factor);
    // Picking several suspects gives chance more ways to succeed.
    const threshold = thresholdFor(FALSE_ALARM / Math.min(suspects.length, 3) ** 2, count);
    const rarities = suspects.map((k) => {
      const leverage = solveLower(factor, rows[k].slice());
      const miss = Math.abs(misses[k]) / Math.sqrt(1 + inner(leverage, leverage));
      return {
        k,
        rarity: Math.min(fromStudent(miss / Math.sqrt(variance), freedom), miss / leastDeviation),
      };
    });
    const explained = rarities
      .filter(({ rarity }) => !(rarity > threshold))
      .sort((a, b) => a.rarity - b.rarity || 0);
    if (explained.length === 0) break;
    const cleared = new Set(explained.slice(0, Math.ceil(explained.length / 2)).map(({ k }) => k));
    suspects = suspects.filter((k) => !cleared.has(k));
  }
  return suspects.sort((a, b) => a - b);
}
