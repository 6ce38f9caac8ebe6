// What the slopes at the best point say about a fit to residuals.
import { robustWidth, type Evaluation, type RobustLoss } from '@globalts/core';
import { inner, norm } from '@globalts/numerics';
import { covarianceOf, linearize, responsesOf } from './covariance';
import type { FitTerms, Uncertainty } from './fit';
import { outliersAmong } from './outliers';
import { fromPattern } from './significance';
import { residualsOf, type Slope } from './slopes';

/** A variable lies on a bound if going there would change the residuals by less than this share of their scatter. */
const ON_BOUND = 1e-3;
/** Residuals below this share of the model's terms are rounding. */
const ROUNDING = 1e-13;
/** A fit has converged if one more step would gain less than this share of one residual's variance. */
const LEAST_GAIN = 0.01;
/** The share of normal data that a robust loss makes use of. */
const EFFICIENCY = 0.95;
const CLEAR_PATTERN = 3;

export interface Analysis extends Uncertainty {
  /** Places among the residuals. */
  readonly outliers: readonly number[];
  /** The sum of the squares of the others, as a fit of those alone would leave it. */
  readonly squaresOfRest: number;
  /** The standard error of the model, in the units of each residual. */
  readonly modelErrors: Float64Array;
  readonly isLimited: boolean;
  readonly hasConverged: boolean;
  /** Whether the residuals follow a course, as they do when the model misses the data. */
  readonly hasPattern: boolean;
}

export function analyse(
  at: Evaluation,
  all: readonly Slope[],
  { data, loss }: FitTerms,
  freedom: number,
): Analysis {
  const residuals = new Float64Array(residualsOf(at));
  const { length: count } = residuals;
  const scatter = Math.sqrt(at.objective / freedom);
  const slopes = all.filter(({ variable: { below, above }, residuals: slope }) => {
    const gap = Math.min(below, above);
    // One without any effect is not held by its bound.
    return norm(slope) === 0 || gap * norm(slope) > ON_BOUND * scatter;
  });
  const terms = Math.hypot(
    ...all.map(({ variable, residuals: slope }) => variable.value * norm(slope)),
  );
  const noise = Math.max(ROUNDING * terms, ...all.map((slope) => slope.noise));
  const isExact = norm(residuals) <= 1e4 * ROUNDING * terms;

  const whole = linearize(at, slopes);
  const wholeResponses = responsesOf(whole, slopes, count);
  const leastDeviation = Math.max(data?.errors ? 1 : 0, (10 * ROUNDING * terms) / Math.sqrt(count));
  const outliers = isExact ? [] : outliersAmong(residuals, wholeResponses, leastDeviation);
  const rest = outliers.length > 0 ? linearize(at, slopes, outliers) : whole;
  const restResponses = rest === whole ? wholeResponses : responsesOf(rest, slopes, count);
  const others = residuals.slice();
  for (const k of outliers) others[k] = 0;
  const gainOf = (pulls: Float64Array, responses: Float64Array[]) =>
    responses.reduce((sum, response) => sum + inner(response, pulls) ** 2, 0);

  // A robust loss draws what it knows from the measurements that are no outliers.
  const [model, responses] = loss ? [rest, restResponses] : [whole, wholeResponses];
  const width = loss && (data?.errors ? loss.width : robustWidth(Array.from(residuals), loss));
  const variance = data?.errors
    ? 1 / (loss ? EFFICIENCY : 1)
    : loss && width
      ? robustVariance(residuals, outliers, loss, width, freedom)
      : at.objective / freedom;
  const pulls =
    loss && width ? residuals.map((each) => width * loss.slope(each / width)) : residuals;
  const gain = gainOf(pulls, responses);
  const axes = slopes.map(({ variable }) => variable.axis);
  // Rounding in the model hides gains of about this size.
  const hidden = noise ** 2 + 6 * noise * scatter;
  return {
    axes,
    covariance: covarianceOf(model, slopes.length, variance),
    undetermined: model.undetermined.map((i) => axes[i]),
    outliers,
    squaresOfRest:
      inner(others, others) - (outliers.length > 0 ? gainOf(others, restResponses) : 0),
    modelErrors: residuals.map((_, k) =>
      Math.sqrt(variance * responses.reduce((sum, response) => sum + response[k] ** 2, 0)),
    ),
    isLimited: model.isLimited,
    hasConverged: isExact || gain <= LEAST_GAIN * Math.max(variance, scatter ** 2) + hidden,
    hasPattern: !isExact && fromPattern(others) > CLEAR_PATTERN,
  };
}

/** What stands for the variance of a residual in the errors of an M-estimate, with Huber's correction for few measurements. */
function robustVariance(
  residuals: Float64Array,
  outliers: readonly number[],
  loss: RobustLoss,
  width: number,
  freedom: number,
): number {
  const isOutlier = new Set(outliers);
  const bends = residuals
    .filter((_, k) => !isOutlier.has(k))
    .map((each) => loss.bend(each / width));
  const pulls = residuals.map((each) => width * loss.slope(each / width));
  const bend = bends.reduce((sum, each) => sum + each) / bends.length;
  const unevenness = inner(bends, bends) / bends.length / bend ** 2 - 1;
  const correction = 1 + ((residuals.length - freedom) / bends.length) * unevenness;
  return ((correction / bend) ** 2 * inner(pulls, pulls)) / (freedom - outliers.length);
}
