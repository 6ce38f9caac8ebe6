// Solves the problem on the models, within limits. That costs no evaluation, so it is not one
// quadratic program, but a few iterations of them.
import { addScaled, cholesky, norm, zeros } from '@globalts/numerics';
import type { Side } from './active-set';
import { missOf, type Condition } from './conditions';
import { addSquare, convexified } from './convexity';
import { LARGE, type Model } from './model';
import { QuadraticProgram, type Limits, type Plane } from './quadratic-program';

const MOST_ITERATIONS = 6;
/** With more variables, factors are kept for as long as the iterations converge on them. Those are cheap, but more are needed. */
const [MOST_FOR_FRESH_FACTORS, MOST_CHEAP_ITERATIONS] = [40, 10];
/**
 * A step aims a little inside each inequality, so that it is likely to be feasible: by a share of
 * its length if that is linear, and else by one of its squared length and one of the violation.
 */
const [LINEAR_MARGIN, CURVED_MARGIN, OVERSHOOT] = [1e-7, 0.03, 0.08];
const ROUNDING = 4e-16;
/**
 * In a large problem every factorization counts. An approach ends when a step removes less than the
 * first share of the infeasibility. While it leaves the second, no minimum is tried for.
 */
const [SLOW_APPROACH, FAR_FROM_FEASIBLE] = [0.2, 0.02];

export interface Proposal {
  readonly step: Float64Array;
  /** One for each condition, for the constraint as a distance. Absent if they cannot all be met. */
  readonly multipliers: Float64Array | undefined;
}

/** What one subproblem leaves to the next. */
export interface WarmStart {
  linearization?: Linearization;
  isFarFromFeasible?: boolean;
  /** The constraints that were active in the last quadratic program of each kind. */
  minimize: readonly Side[];
  approach: readonly Side[];
}

/** A quadratic program, and the planes and the stiffness across each that it was built with. */
interface Linearization {
  readonly program: QuadraticProgram;
  readonly planes: readonly Tangent[];
  readonly stiffness: readonly number[];
}

/** A condition's plane, and the length of the gradient that it was divided by. */
type Tangent = Plane & { readonly index: number; readonly length: number };

interface Iterate {
  readonly step: Float64Array;
  readonly multipliers: Float64Array;
  /** Its distance from the one before. */
  readonly move: number;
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
    private readonly warmStart: WarmStart,
  ) {
    this.dimension = limits.lower.length;
    this.reach = Math.max(1e-12, ...Array.from(limits.upper, (end, i) => end - limits.lower[i]));
  }

  /** The lowest feasible point of the models, or else the least infeasible. */
  solve(guess: Float64Array): Proposal {
    const origin = Float64Array.from(this.limits.lower, (end, i) =>
      Math.min(Math.max(0, end), this.limits.upper[i]),
    );
    const { warmStart } = this;
    const { isFarFromFeasible: wasFar } = warmStart;
    const direct = wasFar ? undefined : this.minimize(origin, guess);
    if (direct) return direct;
    const step = this.approach(origin);
    const left = this.infeasibility(step) / this.infeasibility(origin);
    warmStart.isFarFromFeasible = this.dimension > LARGE && left > FAR_FROM_FEASIBLE;
    const isDue = left < 1e-6 || (wasFar && !warmStart.isFarFromFeasible);
    return (isDue ? this.minimize(step, guess) : undefined) ?? { step, multipliers: undefined };
  }

  /** The sum of the squared distances from the constraints. */
  infeasibility(step: Float64Array): number {
    return this.conditions.reduce(
      (sum, it) => sum + (missOf(it, it.model.at(step)) / it.slope) ** 2,
      0,
    );
  }

  private minimize(origin: Float64Array, guess: Float64Array): Proposal | undefined {
    const { objective, conditions, warmStart } = this;
    const isLarge = this.dimension > MOST_FOR_FRESH_FACTORS;
    const { linearization } = warmStart;
    const isInherited =
      linearization?.planes.length === conditions.length &&
      linearization.planes.every(
        ({ index, isEquality }, k) =>
          index === conditions[k].index && isEquality === conditions[k].isEquality,
      );
    if (!isInherited) warmStart.linearization = undefined;

    const iterates: Iterate[] = [];
    let last: Iterate = { step: origin, multipliers: guess, move: Infinity };
    while (iterates.length < (isLarge ? MOST_CHEAP_ITERATIONS : MOST_ITERATIONS)) {
      const next = this.iterate(last);
      if (!isLarge) warmStart.linearization = undefined;
      const diverges = isLarge && next && next.move > 1.5 * last.move;
      if (isInherited && (!next || diverges) && iterates.length < 3) {
        warmStart.linearization = undefined;
        return this.minimize(origin, guess);
      }
      if (!next || diverges) break;
      iterates.push((last = next));
      if (iterates.length > 1 && next.move <= 1e-4 * norm(next.step)) return next;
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

  private iterate(last: Iterate): Iterate | undefined {
    const { step, multipliers } = last;
    const { conditions, warmStart } = this;
    const gradient = new Float64Array(this.dimension);
    this.objective.at(step, gradient);
    const isFresh = !warmStart.linearization;
    warmStart.linearization ??= this.linearize(gradient, last);
    const { program, planes, stiffness } = warmStart.linearization;
    const slopes = new Float64Array(this.dimension);
    const levels = planes.map(({ normal, level, length }, k) => {
      const { model, slope } = conditions[k];
      const hasTurned = !isFresh && multipliers[k] !== 0 && !model.isLinear;
      if (!isFresh) level = model.at(step, hasTurned ? slopes : undefined) / length;
      // What a normal has turned since it was factorized goes to the gradient, so the solution is the same.
      if (hasTurned) {
        addScaled(slopes, -length, normal);
        addScaled(gradient, multipliers[k] / slope, slopes);
      }
      return level;
    });
    const limits = this.limitsAround(step);
    const solve = (share: number) => {
      const aims = this.withMargins(levels, share * norm(step), share);
      const stiffened = gradient.slice();
      planes.forEach(({ normal }, k) => {
        if (stiffness[k] > 0)
          addScaled(stiffened, stiffness[k] * (aims[k] > -Infinity ? aims : levels)[k], normal);
      });
      return program.solve(stiffened, aims, limits);
    };
    const solution = solve(1) ?? solve(0);
    if (!solution) return undefined;
    warmStart.minimize = program.active;
    return {
      step: solution.step.map((entry, i) => step[i] + entry),
      multipliers: solution.multipliers.map(
        (multiplier, k) => (multiplier * conditions[k].slope) / planes[k].length,
      ),
      move: norm(solution.step),
    };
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
      const walls = planes.map(({ normal, level, length, isEquality }, k) => {
        const scale = conditions[k].slope / length;
        const holds = missOf(conditions[k], level) <= 1e-12;
        if (holds && conditions[k].model.isLinear !== false)
          return isEquality ? 0 : Math.min(level + LINEAR_MARGIN * this.reach, 0);
        if (isEquality || level > 0) {
          addScaled(gradient, level / scale ** 2, normal);
          addSquare(hessian, 1 / scale ** 2, normal);
        }
        return -Infinity;
      });
      const damping = (0.01 * norm(gradient)) / this.reach + 1e-12;
      hessian.forEach((row, i) => (row[i] += damping));
      if (!cholesky(hessian, factor)) break;
      const program = new QuadraticProgram(factor, planes, this.warmStart.approach);
      const move = program.solve(gradient, walls, this.limitsAround(step))?.step;
      this.warmStart.approach = program.active;
      if (!move) break;
      const from = step;
      const trial = [1, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4]
        .map((share) => from.map((entry, i) => entry + share * move[i]))
        .find((next) => this.infeasibility(next) < lowest);
      if (!trial) break;
      const before = lowest;
      [step, lowest] = [trial, this.infeasibility(trial)];
      const isSlow = dimension > LARGE && before - lowest < SLOW_APPROACH * before;
      if (isSlow || before - lowest < 1e-3 * (first - lowest)) break;
    }
    return step;
  }

  private planesAt(step: Float64Array): Tangent[] {
    return this.conditions.map(({ index, model, slope, isEquality }) => {
      const normal = new Float64Array(this.dimension);
      const value = model.at(step, normal);
      const length = Math.max(norm(normal), 1e-12 * slope);
      for (let i = 0; i < normal.length; i++) normal[i] /= length;
      return { normal, level: value / length, isEquality, index, length };
    });
  }

  private withMargins(levels: readonly number[], length: number, share: number): number[] {
    return levels.map((level, k) => {
      const { model, slope, isEquality, isRedundant } = this.conditions[k];
      if (isRedundant) return -Infinity;
      const forError = model.isLinear
        ? LINEAR_MARGIN * length
        : CURVED_MARGIN * Math.min(length, 0.1) * length +
          OVERSHOOT * Math.min(Math.max(model.value / slope, 0), length);
      const margin = forError + share * (ROUNDING + this.caution);
      return isEquality ? level : level + margin;
    });
  }

  private limitsAround(step: Float64Array): Limits {
    const { lower, upper } = this.limits;
    return {
      lower: step.map((entry, i) => Math.min(lower[i] - entry, 0)),
      upper: step.map((entry, i) => Math.max(upper[i] - entry, 0)),
    };
  }

  private linearize(gradient: Float64Array, { step, multipliers }: Iterate): Linearization {
    const { objective, conditions, dimension, warmStart } = this;
    const planes = this.planesAt(step);
    const hessian = zeros(dimension);
    objective.hessian?.addTo(hessian, 1);
    conditions.forEach(({ model, slope }, k) => {
      if (multipliers[k] !== 0) model.hessian?.addTo(hessian, multipliers[k] / slope);
    });
    const isHeld = planes.map(({ isEquality }, k) => isEquality === true || multipliers[k] !== 0);
    const { factor, stiffness } = convexified(
      hessian,
      (1e-6 * norm(gradient)) / this.reach,
      planes.filter((_, k) => isHeld[k]).map(({ normal }) => normal),
    );
    return {
      program: new QuadraticProgram(factor, planes, warmStart.minimize),
      planes,
      stiffness: isHeld.map((held) => (held ? stiffness : 0)),
    };
  }
}
