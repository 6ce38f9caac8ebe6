// Losses that give outliers less weight. Each is applied by softening the residuals, so that every
// method for a sum of squares serves it too.

/** A loss of a residual z, in units of the width at which it leaves the parabola. */
export interface RobustLoss {
  readonly name: 'huber' | 'cauchy';
  readonly of: (z: number) => number;
  /** Half its first and its second derivative. */
  readonly slope: (z: number) => number;
  readonly bend: (z: number) => number;
  /** That width in standard deviations, at which the loss wastes 5 % of normal data. */
  readonly width: number;
  /** Without known errors the width is that at which the mean of `spread` is `usualSpread`. */
  readonly spread: (z: number) => number;
  readonly usualSpread: number;
  /** The mean square that such a width and a mean loss stand for. That width makes it least. */
  readonly meanSquare: (width: number, meanLoss: number) => number;
}

export const ROBUST_LOSSES: Readonly<Record<RobustLoss['name'], RobustLoss>> = {
  // With the scale of Huber's proposal 2.
  huber: {
    name: 'huber',
    of: (z) => (Math.abs(z) < 1 ? z * z : 2 * Math.abs(z) - 1),
    slope: (z) => Math.max(-1, Math.min(z, 1)),
    bend: (z) => Number(Math.abs(z) < 1),
    width: 1.345,
    spread: (z) => Math.min(z * z, 1),
    usualSpread: 0.3926,
    meanSquare: (width, meanLoss) => ((width * (0.3926 + meanLoss)) / 1.2214) ** 2,
  },
  // With the likelihood of Student's t for three degrees of freedom.
  cauchy: {
    name: 'cauchy',
    of: (z) => Math.log1p(z * z),
    slope: (z) => z / (1 + z * z),
    bend: (z) => (1 - z * z) / (1 + z * z) ** 2,
    width: 2.385,
    spread: (z) => 1 - 1 / (1 + z * z),
    usualSpread: 1 / 4,
    meanSquare: (width, meanLoss) => (width * width * Math.exp(4 * meanLoss)) / 7.9,
  },
};

const MOST_ITERATIONS = 60;
/** Where most residuals are 0, the width stays above this share of the largest. */
const NARROWEST = 1e-100;

/** A robust estimate of the width. It is 0 only if all residuals are. */
export function robustWidth(residuals: readonly number[], loss: RobustLoss): number {
  const largest = residuals.reduce((most, each) => Math.max(most, Math.abs(each)), 0);
  if (!(largest > 0 && largest < Infinity)) return largest;
  const excessAt = (logarithm: number) => {
    const width = largest * Math.exp(logarithm);
    let sum = 0;
    for (const residual of residuals) sum += loss.spread(residual / width);
    return Math.log(sum / residuals.length / loss.usualSpread);
  };
  // Secant steps on the logarithms, within a bracket.
  let [low, high] = [Math.log(NARROWEST), 1];
  let [last, lastExcess] = [high, excessAt(high)];
  let here = high + lastExcess / 2;
  for (let k = 0; k < MOST_ITERATIONS && Math.abs(here - last) > 1e-13; k++) {
    const excess = excessAt(here);
    if (Math.abs(excess) < 1e-15) break;
    if (excess > 0) low = here;
    else high = here;
    const next = here - (excess * (here - last)) / (excess - lastExcess);
    [last, lastExcess, here] = [here, excess, next > low && next < high ? next : (low + high) / 2];
  }
  return largest * Math.exp(here);
}

/** Residuals whose sum of squares is the loss. On normal data that is about the plain sum. */
export function softened(
  residuals: readonly number[],
  loss: RobustLoss,
  hasErrors: boolean,
): number[] {
  const width = hasErrors ? loss.width : robustWidth(residuals, loss);
  if (!(width > 0 && width < Infinity)) return residuals.slice();
  const losses = residuals.map((residual) => loss.of(residual / width));
  const mean = losses.reduce((sum, each) => sum + each, 0) / losses.length;
  const unit = hasErrors ? width : Math.sqrt(loss.meanSquare(width, mean) / mean);
  return losses.map((each, k) => Math.sign(residuals[k]) * unit * Math.sqrt(each));
}
