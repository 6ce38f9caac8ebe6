// Solves the problem on the models, within limits. That costs no evaluation, so it is not one
// quadratic program, but a few iterations of them.
import { addScaled, cholesky, inner, norm, zeros, type Matrix } from '@globalts/numerics';
import { missOf, type Condition } from './conditions';
import type { Model } from './models';
import { solveQp, type Limits, type Plane } from './quadratic-program';

const MOST_ITERATIONS = 6;
/**
 * A step aims a little inside each inequality, so that it is likely to be feasible: by a share of
 * its length if that is linear, and else by one of its squared length and one of the violation.
 */
const [LINEAR_MARGIN, CURVED_MARGIN, OVERSHOOT] = [1e-7, 0.03, 0.08];
const ROUNDING = 4e-16;

export interface Proposal {
  readonly step: Float64Array;
  /** One for each condition, for the constraint as a distance. Absent if they cannot all be met. */
  readonly multipliers: Float64Array | undefined;
}

export class Subproblem {
  private readonly dimension: number;
  private readonly reach: number;

  constructor(
    private readonly objective: Model,
    private readonly conditions: readonly Condition[],
    private readonly limits: Limits,
    /** A distance that is kept from the inequalities beyond the usual margin. */
    private readonly caution: number,
  ) {
    this.dimension = limits.lower.length;
    this.reach = Math.max(1e-12, ...Array.from(limits.upper, (end, i) => end - limits.lower[i]));
  }

  /** The lowest feasible point of the models, or else the least infeasible. */
  solve(guess: Float64Array): Proposal {
    const origin = Float64Array.from(this.limits.lower, (end, i) =>
      Math.min(Math.max(0, end), this.limits.upper[i]),
    );
    const direct = this.minimize(origin, guess);
    if (direct) return direct;
    const step = this.approach(origin);
    return (
      (this.infeasibility(step) < 1e-6 * this.infeasibility(origin)
        ? this.minimize(step, guess)
        : undefined) ?? { step, multipliers: undefined }
    );
  }

  /** The sum of the squared distances from the constraints. */
  infeasibility(step: Float64Array): number {
    return this.conditions.reduce(
      (sum, it) => sum + (missOf(it, it.model.at(step)) / it.slope) ** 2,
      0,
    );
  }

  private minimize(origin: Float64Array, guess: Float64Array): Proposal | undefined {
    const { objective, conditions } = this;
    const iterates: { step: Float64Array; multipliers: Float64Array }[] = [];
    let [step, multipliers] = [origin, guess];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const planes = this.planesAt(step);
      const gradient = new Float64Array(this.dimension);
      objective.at(step, gradient);
      const factor = this.convexified(gradient, planes, multipliers);
      const limits = this.limitsAround(step);
      const solve = (share: number) =>
        solveQp(factor, gradient, this.withMargins(planes, share * norm(step), share), limits);
      const solution = solve(1) ?? solve(0);
      if (!solution) break;
      multipliers = solution.multipliers.map((multiplier, k) => multiplier * planes[k].scale);
      addScaled(solution.step, 1, step);
      const move = norm(solution.step.map((entry, i) => entry - step[i]));
      step = solution.step;
      iterates.push({ step, multipliers });
      if (iteration > 0 && move <= 1e-4 * norm(step)) return iterates.at(-1);
    }
    if (iterates.length === 0) return undefined;

    // The iterations have not settled, so the best of them is taken, or a part of the first.
    const [first] = iterates;
    const weight = (k: number) =>
      2 * Math.max(...iterates.map((iterate) => Math.abs(iterate.multipliers[k]))) +
      0.1 * norm(objective.gradient);
    const weights = conditions.map((it, k) => weight(k) / it.slope);
    const merit = ({ step }: Proposal) =>
      conditions.reduce(
        (sum, it, k) => sum + weights[k] * missOf(it, it.model.at(step)),
        objective.at(step),
      );
    const parts = [0.5, 0.2, 0.05].map((share) => ({
      ...first,
      step: first.step.map((entry, i) => origin[i] + share * (entry - origin[i])),
    }));
    return [...iterates, ...parts]
      .map((iterate) => ({ iterate, merit: merit(iterate) }))
      .reduce((a, b) => (b.merit < a.merit ? b : a)).iterate;
  }

  /** Gauss–Newton steps on the violations. A linear constraint that holds is never given up. */
  private approach(origin: Float64Array): Float64Array {
    const { conditions, dimension } = this;
    const first = this.infeasibility(origin);
    let [step, lowest] = [origin, first];
    for (let iteration = 0; iteration < 2 * MOST_ITERATIONS && lowest > 0; iteration++) {
      const planes = this.planesAt(step);
      const [hessian, factor, gradient] = [
        zeros(dimension),
        zeros(dimension),
        new Float64Array(dimension),
      ];
      const walls: Plane[] = [];
      planes.forEach(({ normal, level, scale, isEquality }, k) => {
        const holds = missOf(conditions[k], level) <= 1e-12;
        if (holds && conditions[k].model.isLinear !== false)
          walls.push({
            normal,
            level: isEquality ? 0 : Math.min(level + LINEAR_MARGIN * this.reach, 0),
            isEquality,
          });
        else if (isEquality || level > 0) {
          addScaled(gradient, level / scale ** 2, normal);
          hessian.forEach((row, i) => addScaled(row, normal[i] / scale ** 2, normal));
        }
      });
      const damping = (0.01 * norm(gradient)) / this.reach + 1e-12;
      hessian.forEach((row, i) => (row[i] += damping));
      const move =
        cholesky(hessian, factor) &&
        solveQp(factor, gradient, walls, this.limitsAround(step))?.step;
      if (!move) break;
      const from = step;
      const trial = [1, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4]
        .map((share) => from.map((entry, i) => entry + share * move[i]))
        .find((next) => this.infeasibility(next) < lowest);
      if (!trial) break;
      const before = lowest;
      [step, lowest] = [trial, this.infeasibility(trial)];
      if (before - lowest < 1e-3 * (first - lowest)) break;
    }
    return step;
  }

  /** `scale` turns a plane's multiplier into that of its condition. */
  private planesAt(step: Float64Array): (Plane & { scale: number })[] {
    return this.conditions.map(({ model, slope, isEquality }) => {
      const normal = new Float64Array(this.dimension);
      const value = model.at(step, normal);
      const length = Math.max(norm(normal), 1e-12 * slope);
      for (let i = 0; i < normal.length; i++) normal[i] /= length;
      return { normal, level: value / length, isEquality, scale: slope / length };
    });
  }

  private withMargins(planes: readonly Plane[], length: number, share: number): Plane[] {
    return planes.map((plane, k) => {
      const { model, slope, isEquality, isRedundant } = this.conditions[k];
      if (isRedundant) return { normal: plane.normal, level: -Infinity };
      const forError = model.isLinear
        ? LINEAR_MARGIN * length
        : CURVED_MARGIN * Math.min(length, 0.1) * length +
          OVERSHOOT * Math.min(Math.max(model.value / slope, 0), length);
      const margin = forError + share * (ROUNDING + this.caution);
      return isEquality ? plane : { normal: plane.normal, level: plane.level + margin };
    });
  }

  private limitsAround(step: Float64Array): Limits {
    const { lower, upper } = this.limits;
    return {
      lower: step.map((entry, i) => Math.min(lower[i] - entry, 0)),
      upper: step.map((entry, i) => Math.max(upper[i] - entry, 0)),
    };
  }

  /**
   * The Cholesky factor of the Lagrangian's Hessian. Where that is not convex, it is first
   * stiffened across the active constraints, which leaves the solution alone, and then all over.
   */
  private convexified(
    gradient: Float64Array,
    planes: readonly Plane[],
    multipliers: Float64Array,
  ): Matrix {
    const { objective, conditions, dimension } = this;
    const [hessian, factor] = [zeros(dimension), zeros(dimension)];
    const add = (term: Matrix | undefined, weight: number) =>
      term?.forEach((row, i) => addScaled(hessian[i], weight, row));
    const shift = (amount: number) => hessian.forEach((row, i) => (row[i] += amount));
    add(objective.hessian, 1);
    conditions.forEach(
      ({ model, slope }, k) => multipliers[k] !== 0 && add(model.hessian, multipliers[k] / slope),
    );
    const size = Math.sqrt(hessian.reduce((sum, row) => sum + inner(row, row), 0));
    const floor = (1e-6 * norm(gradient)) / this.reach + 1e-14 * size || 1;
    shift(floor);
    if (cholesky(hessian, factor)) return factor;

    planes.forEach(({ normal, level, isEquality }, k) => {
      if (!isEquality && multipliers[k] === 0) return;
      hessian.forEach((row, i) => addScaled(row, 10 * size * normal[i], normal));
      addScaled(gradient, 10 * size * level, normal);
    });
    for (
      let amount = Math.max(1e-4 * size, floor);
      !cholesky(hessian, factor) && amount < Infinity;
      amount *= 3
    )
      shift(amount);
    return factor;
  }
}
