/** The share of the box that the known regions of attraction have to cover. */
const COVERAGE = 0.995;

/**
 * The Bayesian rule of Boender and Rinnooy Kan, equations 2.2 and 2.3 of Byrd et al.: whether
 * `w` distinct minima from a reduced sample of size `s` are probably all that there are.
 */
export function areAllMinimaFound(w: number, s: number): boolean {
  if (s <= w + 2) return false;
  const expectedMinima = (w * (s - 1)) / (s - w - 2);
  const expectedCoverage = ((s - w - 1) * (s + w)) / (s * (s - 1));
  return expectedMinima < w + 0.5 && expectedCoverage >= COVERAGE;
}
