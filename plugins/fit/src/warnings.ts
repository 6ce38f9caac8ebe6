// What a user should know before they trust the errors of a fit.
import type { Run } from '@globalts/core';
import type { Uncertainty } from './fit';
import { fromChiSquare } from './significance';

/** χ² is far off beyond so many standard deviations, and beyond this factor on its degrees of freedom. */
const [RARE, FAR] = [3.1, 1.5];
const MOST_LISTED = 10;

export const NOT_CONVERGED =
  'The fit has not converged, so its standard errors may be far off. A larger budget should help.';
export const ON_LIMIT =
  'The fit lies on the limit of an inequality. Its standard errors take that limit as exact.';

/** `isDoubtful` says that the best point may be no real fit. */
export function aboutVariables(
  run: Run,
  { axes, covariance, undetermined }: Uncertainty,
  isDoubtful: boolean,
): string[] {
  const { positions, valueAt } = run.units;
  const { names } = run;
  const listOf = (some: readonly number[]) => some.map((axis) => names[positions[axis]]).join(', ');
  const vague = listOf(
    axes.filter(
      (axis, i) =>
        undetermined.includes(axis) ||
        Math.sqrt(covariance[i][i]) > valueAt(axis, 1) - valueAt(axis, -1),
    ),
  );
  const held = listOf([...positions.keys()].filter((axis) => !axes.includes(axis)));
  return [
    vague &&
      (isDoubtful
        ? `The search may have failed: the model misses the data, and at the best point it does not tell the values of ${vague} apart. Try a start nearer to the answer, narrower bounds or a larger budget.`
        : `The data do not determine ${vague}: other values fit as well.`),
    held &&
      `There is no standard error for ${held}: a variable has none if it lies on a bound, is an integer, or has no neighbour that can be evaluated. The other errors take it as fixed.`,
  ].filter(Boolean);
}

export function aboutOutliers(outliers: readonly number[], hasLoss: boolean): string[] {
  if (outliers.length === 0) return [];
  const more = outliers.length > MOST_LISTED ? ` and ${outliers.length - MOST_LISTED} more` : '';
  const list = `${outliers.slice(0, MOST_LISTED).join(', ')}${more}`;
  const subject =
    outliers.length === 1
      ? `The measurement ${list} is an outlier`
      : `The measurements ${list} are outliers`;
  const advice = hasLoss
    ? 'The loss has given less weight to what it cannot explain.'
    : "Under squares an outlier distorts the fit and its errors. Check the data, or set loss: 'cauchy'.";
  return [`${subject}, counted from 0. ${advice}`];
}

/** 1 if χ² is far too large, -1 if far too small, and otherwise 0. */
export function excessOf(chiSquare: number, freedom: number): number {
  const isFar = Math.abs(Math.log(chiSquare / freedom)) > Math.log(FAR);
  // The approximation is too timid at 0 with few degrees of freedom.
  const isRare =
    Math.abs(fromChiSquare(chiSquare, freedom)) > RARE ||
    (chiSquare / freedom) ** (freedom / 2) < 1e-8 / freedom ** freedom;
  return freedom > 0 && isFar && isRare ? Math.sign(chiSquare - freedom) : 0;
}

export function aboutChiSquare(chiSquare: number, freedom: number, hasOutliers: boolean): string[] {
  const excess = excessOf(chiSquare, freedom);
  if (excess === 0) return [];
  const finding = `χ² is ${Number(chiSquare.toPrecision(4))} for ${freedom} degrees of freedom${hasOutliers ? ' without the outliers' : ''}`;
  return [
    excess > 0
      ? `${finding}, which is far too large. The model does not suit the data, or the errors are larger than stated, and then so are the standard errors.`
      : `${finding}, which is far too small. The errors are probably smaller than stated, and then so are the standard errors.`,
  ];
}
