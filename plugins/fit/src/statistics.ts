import { isFeasible, subtract, type Evaluation, type Run } from '@globalts/core';
import { norm } from '@globalts/numerics';
import { errorsOf, type Fit, type FitTerms } from './fit';
import { analyse } from './least-squares';
import { costOfCurvature, curvatureAt, type Curvature } from './likelihood';
import { presentAxesOf, smoothAxesOf } from './neighbours';
import { outliersAmong } from './outliers';
import { residualsOf, slopesAt, type Slope } from './slopes';
import {
  aboutChiSquare,
  aboutOutliers,
  aboutVariables,
  excessOf,
  NOT_CONVERGED,
  ON_LIMIT,
} from './warnings';

/** Beyond these sizes the decomposition would take too long. */
const [MOST_VARIABLES, MOST_ENTRIES] = [200, 2e7];
/** From a budget of so many evaluations for each variable on, the slopes get so many. A small one is better spent on the fit. */
const ROUNDS = [
  [150, 9],
  [100, 7],
  [40, 3],
  [25, 2],
  [5, 1],
];
/** The curvature of a likelihood may take this share of the budget. */
const MOST_FOR_CURVATURE = 0.4;
/** Since it was measured, the best point may have changed the residuals by this share of their length, or a log-likelihood by this much. */
const STILL_VALID = 0.5;

/** Adds `fit` to the result of a run with residuals or a likelihood, with evaluations from the end of its budget. */
export class FitStatistics {
  private measured: { at: Evaluation; slopes?: Slope[]; curvature?: Curvature } | undefined;

  constructor(
    private readonly run: Run,
    private readonly terms: FitTerms,
  ) {
    run.reserve(
      (budget) => this.costWithin(budget),
      (budget) => this.measure(budget),
    );
    run.onEnd(() => {
      const { best } = run;
      if (best && terms.likelihood) this.reportLikelihood(best);
      else if (best && run.isFit) this.reportResiduals(best);
    });
  }

  /** Call it when the optimizer has ended by itself. */
  async finish(): Promise<void> {
    await this.measure(this.run.budget);
  }

  private costWithin(budget = Infinity): number {
    const { dimension: n, best, noisy, isFit } = this.run;
    if (noisy || n > MOST_VARIABLES || n * (best?.residuals.length ?? 0) > MOST_ENTRIES) return 0;
    if (this.terms.likelihood)
      return costOfCurvature(n) <= MOST_FOR_CURVATURE * budget ? costOfCurvature(n) : 0;
    return isFit ? n * (ROUNDS.find(([least]) => budget >= least * n)?.[1] ?? 0) : 0;
  }

  private async measure(budget?: number): Promise<void> {
    const { run } = this;
    const [{ best: at }, cost] = [run, this.costWithin(budget)];
    if (!at || cost === 0) return;
    const axes = smoothAxesOf(run);
    if (this.terms.likelihood) {
      this.measured = { at, curvature: await curvatureAt(run, at, axes) };
      return;
    }
    const slopes = await slopesAt(run, at, axes, cost / run.dimension);
    const isBlind = slopes.some((slope) => slope?.error === Infinity);
    this.measured = isBlind
      ? undefined
      : { at, slopes: slopes.filter((slope) => slope !== undefined) };
  }

  /** Why what was measured does not serve for the best point; nothing if it does. */
  private objectionAt(best: Evaluation, leastBudget: string): string | undefined {
    const { measured, run } = this;
    if (run.noisy)
      return 'The fit has no standard errors, since noisy residuals have no slopes to measure.';
    if (this.costWithin() === 0 && run.dimension > 0)
      return `The fit has no standard errors, since it has more than ${MOST_VARIABLES} variables, or its variables times its residuals exceed ${MOST_ENTRIES}.`;
    const isValid = measured && isFeasible(best) && this.isNear(measured.at, best);
    return isValid
      ? undefined
      : `The fit has no standard errors. They are measured at a feasible point, when the optimizer ends by itself or at the end of a budget of ${leastBudget}.`;
  }

  private reportLikelihood(best: Evaluation): void {
    const { run } = this;
    const leastBudget = Math.ceil(costOfCurvature(run.dimension) / MOST_FOR_CURVATURE);
    const objection =
      best.equalities.length > 0
        ? 'The fit has no standard errors, since the curvature of a likelihood is not measured along equalities.'
        : this.objectionAt(best, `${leastBudget} evaluations or more`);
    const curvature = objection === undefined ? this.measured?.curvature : undefined;
    const warnings = curvature
      ? [
          ...aboutVariables(run, curvature, !curvature.hasConverged),
          ...(curvature.hasConverged ? [] : [NOT_CONVERGED]),
          ...(best.inequalities.length > 0
            ? ['The standard errors of a likelihood take no account of the limits.']
            : []),
        ]
      : [objection ?? ''];
    const fit: Fit<object> = {
      ...errorsOf(run, curvature),
      rootMeanSquare: NaN,
      degreesOfFreedom: NaN,
      outliers: [],
    };
    run.addToResult({
      fit,
      warnings,
      freeAxes: curvature?.axes.filter((axis) => !curvature.undetermined.includes(axis)),
    });
  }

  private reportResiduals(best: Evaluation): void {
    const { run, measured, terms } = this;
    const { data, loss } = terms;
    const residuals = residualsOf(best);
    const freedom = residuals.length - presentAxesOf(run).length + best.equalities.length;
    const isDetermined = freedom > 0 || (freedom === 0 && data?.errors !== undefined);
    const objection =
      isDetermined || run.noisy
        ? this.objectionAt(
            best,
            '5 evaluations for each variable or more, and up to 150 where the model is rounded or very steep',
          )
        : 'The fit has no standard errors, since there are no more residuals than variables.';
    const analysis =
      objection === undefined && measured?.slopes
        ? analyse(best, measured.slopes, terms, Math.max(freedom, 1))
        : undefined;

    const errorAt = (k: number) => data?.errors?.[data.rows[k]] ?? 1;
    const squares = residuals.reduce((sum, residual) => sum + residual ** 2, 0);
    const places =
      analysis?.outliers ??
      (data && freedom > 0
        ? outliersAmong(new Float64Array(residuals), [], data.errors ? 1 : 0)
        : []);
    const outliers = places.map((k) => data?.rows[k] ?? k);
    const rest = [
      analysis?.squaresOfRest ?? places.reduce((sum, k) => sum - residuals[k] ** 2, squares),
      freedom - places.length,
    ] as const;
    const misses =
      analysis &&
      (analysis.hasPattern ||
        !analysis.hasConverged ||
        (data?.errors !== undefined && excessOf(...rest) > 0));
    const warnings = [
      ...(analysis ? aboutVariables(run, analysis, misses === true) : [objection ?? '']),
      ...(analysis?.isLimited ? [ON_LIMIT] : []),
      ...(analysis?.hasConverged === false ? [NOT_CONVERGED] : []),
      ...aboutOutliers(outliers, loss !== undefined),
      ...(data?.errors ? aboutChiSquare(...rest, places.length > 0) : []),
    ];

    const modelErrors = analysis && data?.measured.map(() => NaN);
    if (modelErrors)
      data?.rows.forEach((row, k) => (modelErrors[row] = analysis.modelErrors[k] * errorAt(k)));
    const fit: Fit<object> = {
      ...errorsOf(run, analysis),
      rootMeanSquare: Math.sqrt(
        residuals.reduce((sum, residual, k) => sum + (residual * errorAt(k)) ** 2, 0) /
          residuals.length,
      ),
      degreesOfFreedom: freedom,
      ...(data?.errors && { chiSquare: squares }),
      ...(loss && { loss: loss.name }),
      outliers,
      ...(modelErrors && { modelErrors }),
    };
    run.addToResult({
      fit,
      warnings,
      freeAxes: analysis?.axes.filter((axis) => !analysis.undetermined.includes(axis)),
    });
  }

  private isNear(earlier: Evaluation, best: Evaluation): boolean {
    if (this.terms.likelihood) return earlier.objective - best.objective <= STILL_VALID;
    const change = norm(new Float64Array(subtract(earlier.residuals, best.residuals)));
    // An exact fit goes on falling by large shares of next to nothing.
    const terms = this.measured?.slopes?.map(
      ({ variable, residuals }) => variable.value * norm(residuals),
    );
    return change <= STILL_VALID * Math.sqrt(best.objective) + 1e-6 * Math.hypot(...(terms ?? []));
  }
}
