import { distance, dot, isFeasible, type Evaluation, type Run } from '@globalts/core';
import { decompose } from './covariance';
import { coordinatesOf, positionsOf, slopesAt, type Slope } from './slopes';

export interface Fit<X = number[]> {
  /** Shaped like `x`. A fixed variable has 0, and one that the warnings name has NaN or Infinity. */
  standardErrors: X;
  /** A row and a column for each variable, in their order. */
  correlations: number[][];
  rootMeanSquare: number;
  /** The residuals, less the free variables, plus the equalities. */
  degreesOfFreedom: number;
}

/** Beyond these sizes the decomposition would take too long. */
const [MOST_VARIABLES, MOST_ENTRIES] = [200, 2e7];
/** A variable with more levels than these, as one that a format rounds, has a slope. */
const FINE_LEVELS = 1000;
/** In a box that is 2 wide: how near to a bound a variable lies on it, and how far the best point may have moved since the slopes were measured. */
const [ON_BOUND, STILL_VALID] = [1e-7, 1e-3];
/** No difference quotient is better than this. */
const BEST_ACCURACY = 3e-8;
/** A constraint counts as this many times a residual, so that it all but forbids a direction. */
const CONSTRAINT_WEIGHT = 1e4;

/** Adds `fit` to the result of a run whose answers have residuals, with evaluations from the end of its budget. */
export class FitStatistics {
  private measured: { at: Evaluation; axes: number[]; slopes: (Slope | undefined)[] } | undefined;

  constructor(private readonly run: Run) {
    run.reserve(
      (budget) => (run.isFit ? this.roundsFor(budget) * run.dimension : 0),
      (budget) => this.measure(budget),
    );
    run.onEnd(() => this.report());
  }

  /** Call it when the optimizer has ended by itself. */
  async finish(): Promise<void> {
    await this.measure(this.run.budget);
  }

  /** Evaluations for each variable. A small budget is better spent on the fit itself. */
  private roundsFor(budget = Infinity): number {
    const { dimension, best } = this.run;
    if (
      this.run.noisy ||
      dimension > MOST_VARIABLES ||
      dimension * (best?.residuals.length ?? 0) > MOST_ENTRIES
    )
      return 0;
    const each = budget / dimension;
    return each >= 100 ? 4 : each >= 40 ? 2 : each >= 5 ? 1 : 0;
  }

  private async measure(budget = Infinity): Promise<void> {
    const { run } = this;
    const { best } = run;
    const rounds = this.roundsFor(budget);
    if (!best || !run.isFit || rounds === 0) return;
    const axes = [...best.point.keys()].filter((axis) => run.grid.levels[axis] > FINE_LEVELS);
    this.measured = { at: best, axes, slopes: await slopesAt(run, best, axes, rounds) };
  }

  private report(): void {
    const { run, measured } = this;
    const { best } = run;
    if (!best || !run.isFit) return;
    const x = run.locate(best.point);
    const names = Object.keys(x).map((name, i) => (Array.isArray(x) ? `x${i + 1}` : name));
    const positions = positionsOf(run);
    const errors = names.map((_, i) => (positions.includes(i) ? NaN : 0));
    const correlations = names.map((_, i) => names.map((_, j) => (i === j ? 1 : NaN)));
    const degreesOfFreedom = best.residuals.length - run.dimension + best.equalities.length;
    const warnings: string[] = [];
    const warnOf = (axes: readonly number[], sentence: (list: string) => string) => {
      if (axes.length > 0)
        warnings.push(sentence(axes.map((axis) => names[positions[axis]]).join(', ')));
    };

    if (run.noisy) {
      warnings.push(
        'The fit has no standard errors, since noisy residuals have no slopes to measure.',
      );
    } else if (degreesOfFreedom <= 0) {
      warnings.push(
        'The fit has no standard errors, since there are no more residuals than variables.',
      );
    } else if (
      !measured ||
      !isFeasible(best) ||
      distance(measured.at.point, best.point, 'max') > STILL_VALID
    ) {
      warnings.push(
        this.roundsFor() === 0
          ? `The fit has no standard errors, since it has more than ${MOST_VARIABLES} variables, or its variables times its residuals exceed ${MOST_ENTRIES}.`
          : 'The fit has no standard errors. They are measured at a feasible point, when the optimizer ends by itself or at the end of a budget of 5 evaluations for each variable or more.',
      );
    } else {
      const { axes, undetermined, held, covariance, isLimited, gain } = analyse(run, measured);
      const variance = best.objective / degreesOfFreedom;
      for (const axis of undetermined) errors[positions[axis]] = Infinity;
      axes.forEach((axis, i) => {
        if (undetermined.includes(axis)) return;
        errors[positions[axis]] = Math.sqrt(variance * covariance[i][i]);
        axes.forEach((other, j) => {
          if (i !== j && !undetermined.includes(other))
            correlations[positions[axis]][positions[other]] =
              covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]);
        });
      });
      const [lower, upper] = [run.box.lower, run.box.upper].map((corner) =>
        coordinatesOf(run, corner),
      );
      const vague = axes.filter(
        (axis) => errors[positions[axis]] > upper[positions[axis]] - lower[positions[axis]],
      );
      warnOf(vague, (list) => `The data do not determine ${list}: other values fit as well.`);
      warnOf(
        held,
        (list) =>
          `There is no standard error for ${list}: a variable has none if it lies on a bound, is an integer, or has no neighbour that can be evaluated. The other errors take it as fixed.`,
      );
      if (isLimited)
        warnings.push(
          'The fit lies on the limit of an inequality. Its standard errors take that limit as exact.',
        );
      if (gain > 0.01 * variance + 1e-10 * best.objective && gain > roundingOf(run, measured))
        warnings.push(
          'The fit has not converged, so its standard errors may be far off. A larger budget should help.',
        );
    }

    const standardErrors = Array.isArray(x)
      ? errors
      : Object.fromEntries(names.map((name, i) => [name, errors[i]]));
    const rootMeanSquare = Math.sqrt(best.objective / best.residuals.length);
    const fit: Fit<object> = { standardErrors, correlations, rootMeanSquare, degreesOfFreedom };
    run.addToResult({ fit, warnings });
  }
}

interface Measured {
  readonly at: Evaluation;
  readonly axes: readonly number[];
  readonly slopes: readonly (Slope | undefined)[];
}

/** What a change of the variables in their last digits does to the sum of squares. */
function roundingOf(run: Run, { at, axes, slopes }: Measured): number {
  const [x, positions] = [coordinatesOf(run, at.point), positionsOf(run)];
  return slopes.reduce(
    (sum, slope, k) =>
      sum +
      (slope ? dot(slope.residuals, slope.residuals) * (1e-9 * x[positions[axes[k]]]) ** 2 : 0),
    0,
  );
}

/** (JᵀJ)⁻¹ of the variables that are free to move, along the constraints that are active. */
function analyse(run: Run, { at, axes: measuredAxes, slopes: all }: Measured) {
  const free = all.flatMap((slope, k) =>
    slope && Math.abs(at.point[measuredAxes[k]]) < 1 - ON_BOUND
      ? { axis: measuredAxes[k], ...slope }
      : [],
  );
  const axes = free.map(({ axis }) => axis);
  const sizes = free.map(({ residuals }) => Math.sqrt(dot(residuals, residuals)) || 1);
  const residualSize = Math.sqrt(at.objective);
  const rows = [...at.inequalities, ...at.equalities].flatMap((level, k) => {
    const row = free.map(({ levels }, i) => levels[k] / sizes[i]);
    const length = Math.sqrt(dot(row, row));
    const isEquality = k >= at.inequalities.length;
    const isActive = length > 0 && (isEquality || -level / length < 1e-3 * residualSize);
    return isActive
      ? { isEquality, row: row.map((entry) => (CONSTRAINT_WEIGHT * entry) / length) }
      : [];
  });
  const columns = free.map(({ residuals }, i) =>
    residuals.map((entry) => entry / sizes[i]).concat(rows.map(({ row }) => row[i])),
  );
  const accuracy = Math.max(BEST_ACCURACY, ...free.map(({ error }) => Math.min(error, 0.1)));
  const { inverse, undetermined } = decompose(columns, accuracy);
  const pull = columns.map((column) => dot(at.residuals, column));
  return {
    axes,
    undetermined: undetermined.map((i) => axes[i]),
    held: [...run.box.lower.keys()].filter((axis) => !axes.includes(axis)),
    covariance: inverse.map((row, i) => row.map((entry, j) => entry / sizes[i] / sizes[j])),
    isLimited: rows.some(({ isEquality }) => !isEquality),
    /** What one more Gauss–Newton step would take off the sum of squares. */
    gain: dot(
      pull,
      inverse.map((row) => dot(row, pull)),
    ),
  };
}
