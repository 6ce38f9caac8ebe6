import type { RobustLoss, Run } from '@globalts/core';

export interface Fit<X = number[]> {
  /** Shaped like `x`. A fixed variable has 0, and one that the warnings name has NaN or Infinity. */
  standardErrors: X;
  /** A row and a column for each variable, in their order. */
  correlations: number[][];
  /** Of the residuals, in the units of the measurements. NaN for a likelihood. */
  rootMeanSquare: number;
  /** The residuals, less the free variables, plus the equalities. NaN for a likelihood. */
  degreesOfFreedom: number;
  /** With known errors: the sum of the squared residuals, each divided by its error. */
  chiSquare?: number;
  /** Present under a robust loss, of which `value` is then the sum. */
  loss?: 'huber' | 'cauchy';
  /** The indices, from 0, of the measurements that the fit cannot explain. */
  outliers: number[];
  /** With `data`: the standard error of the model at each measurement, and NaN at one that was left out. */
  modelErrors?: number[];
}

/** What the user stated about the fit. */
export interface FitTerms {
  readonly data?: {
    readonly measured: readonly unknown[];
    readonly errors?: readonly (number | null)[];
    /** The measurement that each residual belongs to. */
    readonly rows: readonly number[];
  };
  readonly loss?: RobustLoss;
  readonly likelihood?: boolean;
}

/** The errors of the variables on `axes`, in the user's units. */
export interface Uncertainty {
  readonly axes: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  /** Those of `axes` along which nothing changes. */
  readonly undetermined: readonly number[];
}

/** The first two fields of a fit. */
export function errorsOf(
  run: Run,
  uncertainty?: Uncertainty,
): Pick<Fit<object>, 'standardErrors' | 'correlations'> {
  const { axes = [], covariance = [], undetermined = [] } = uncertainty ?? {};
  const { positions } = run.units;
  const { names, best } = run;
  const errors = names.map((_, i) => (positions.includes(i) ? NaN : 0));
  const correlations = names.map((_, i) => names.map((_, j) => (i === j ? 1 : NaN)));
  axes.forEach((axis, i) => {
    errors[positions[axis]] = undetermined.includes(axis) ? Infinity : Math.sqrt(covariance[i][i]);
    axes.forEach((other, j) => {
      if (i !== j && !undetermined.includes(axis) && !undetermined.includes(other))
        correlations[positions[axis]][positions[other]] =
          covariance[i][j] / Math.sqrt(covariance[i][i]) / Math.sqrt(covariance[j][j]);
    });
  });
  const x = run.locate(best?.point ?? run.box.lower);
  const standardErrors = Array.isArray(x)
    ? errors
    : Object.fromEntries(Object.keys(x).map((name) => [name, errors[names.indexOf(name)]]));
  return { standardErrors, correlations };
}
