import { norm } from '@globalts/numerics';
import { missOf, type Condition } from './conditions';
import type { Models } from './models';
import type { Proposal } from './subproblem';

/** What a step is judged by: lower is better. It takes the objective and then the constraints. */
export type Merit = (numbers: ArrayLike<number>) => number;

/** A weight is this many times its multiplier, and at least this share of the objective's slope. */
const [ABOVE_MULTIPLIER, LEAST_WEIGHT] = [1.3, 0.03];

/** Chooses the merit function for each step. */
export class Merits {
  /** One for each constraint. */
  private readonly weights: Float64Array;

  constructor(private readonly models: Models) {
    this.weights = new Float64Array(models.constraints.length);
  }

  /** Where the models cannot be made feasible, only the violation counts. */
  for({ step, multipliers }: Proposal, conditions: readonly Condition[]): Merit {
    if (multipliers) return this.exactPenalty(step, multipliers, conditions);
    return (numbers) =>
      conditions.reduce((sum, it) => sum + (missOf(it, numbers[it.index + 1]) / it.slope) ** 2, 0);
  }

  /** With Powell's weights: above each multiplier, and slow to fall. */
  private exactPenalty(
    step: Float64Array,
    multipliers: Float64Array,
    conditions: readonly Condition[],
  ): Merit {
    const { weights } = this;
    const { objective, constraints, inequalities } = this.models;
    const floor = LEAST_WEIGHT * norm(objective.gradient) || 1;
    conditions.forEach(({ index, slope }, k) => {
      const least = Math.max(ABOVE_MULTIPLIER * Math.abs(multipliers[k]), floor) / slope;
      weights[index] = Math.max(least, Math.sqrt(weights[index] * least));
    });
    const penaltyOf = (level: (condition: Condition) => number) =>
      conditions.reduce((sum, it) => sum + weights[it.index] * missOf(it, level(it)), 0);

    // A step that pays for feasibility with a higher objective must still count as a gain.
    const relief = penaltyOf(({ model }) => model.value) - penaltyOf(({ model }) => model.at(step));
    const rise = objective.at(step) - objective.value;
    const boost = relief > 0 ? Math.max(1, (ABOVE_MULTIPLIER * rise) / relief) : 1;

    // An inequality without a slope, such as one that says yes or no, may simply not get worse.
    const ceilings = constraints
      .slice(0, inequalities)
      .map(({ gradient, value }) => (norm(gradient) === 0 ? Math.max(value, 0) : Infinity));
    return (numbers) =>
      ceilings.some((ceiling, k) => numbers[k + 1] > ceiling)
        ? Infinity
        : numbers[0] + boost * penaltyOf(({ index }) => numbers[index + 1]);
  }
}
