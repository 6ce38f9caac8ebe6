import type { ConstrainedOutcome, Penalty } from '../interfaces';
import { steers } from '../steering';

export const DEFAULT_EQUALITY_TOLERANCE = 1e-6;

/** 0 at a feasible point, the sum of the violations at another, NaN if a constraint failed. */
export function infeasibilityOf(
  { inequalities, equalities }: ConstrainedOutcome,
  tolerances: readonly number[] | undefined,
  usualTolerance: number,
): number {
  let total = 0;
  for (const g of inequalities) if (!(g <= 0)) total += g;
  equalities.forEach((h, i) => {
    if (!(Math.abs(h) <= (tolerances?.[i] ?? usualTolerance))) total += Math.abs(h);
  });
  return total;
}

/** How the outcomes of a problem with constraints are judged. */
export class Feasibility {
  objectiveScale = 1;
  /** One for each equality, once they have been measured. */
  equalityTolerances: readonly number[] | undefined = undefined;
  private conceded: readonly number[] = [];
  /** What turns each violation into the objective's units. */
  private factors: readonly number[] | undefined = undefined;

  constructor(
    readonly penalty: Penalty,
    private readonly equalityTolerance: number,
  ) {}

  infeasibility(outcome: ConstrainedOutcome): number {
    // Until the sizes are known, an equality may be so small that any value would pass.
    const usual = steers(this.penalty) ? 0 : this.equalityTolerance;
    return infeasibilityOf(outcome, this.equalityTolerances, usual);
  }

  /** The penalty's value at an infeasible point. */
  penalize({ value = NaN, inequalities, equalities }: ConstrainedOutcome): number {
    const violations = [...inequalities.map((g) => Math.max(0, g)), ...equalities.map(Math.abs)];
    const { factors } = this;
    return this.penalty.penalize(
      value,
      factors ? violations.map((violation, i) => violation * factors[i]) : violations,
    );
  }

  /** Learns the typical sizes of the objective and the constraints from a sample of the box. */
  calibrate(outcomes: readonly ConstrainedOutcome[], equalities: number): void {
    const values = outcomes.map(({ value = 0 }) => value).sort((a, b) => a - b);
    this.objectiveScale = typicalSize(values.map((value) => value - values[values.length >> 1]));
    const levels = outcomes.map((outcome) => [...outcome.inequalities, ...outcome.equalities]);
    const sizes = levels.at(0)?.map((_, i) => typicalSize(levels.map((row) => row[i])));
    this.factors = sizes?.map((size) => this.objectiveScale / size);
    this.equalityTolerances = Array.from({ length: equalities }, (_, i) => {
      const seen = magnitudes(outcomes.map((outcome) => outcome.equalities[i]));
      // An equality that spans many decades may be met far below its typical size.
      const size = Math.min(typicalSize(seen), seen.length > 0 ? seen.length * seen[0] : 1, 1);
      return this.equalityTolerance * size;
    });
  }

  /** Notes the equalities at a minimum where rounding kept them from meeting their tolerances. */
  concede(equalities: readonly number[]): void {
    this.conceded = equalities.map((h, i) => Math.max(Math.abs(h), this.conceded.at(i) ?? 0));
  }

  /** What the user is told. The run itself judges by fixed ones, or its course would depend on timing. */
  get statedTolerances(): number[] | undefined {
    return this.equalityTolerances?.map((tolerance, i) =>
      Math.max(tolerance, this.conceded.at(i) ?? 0),
    );
  }
}

/** Those that are neither 0 nor infinite, the smallest first. */
function magnitudes(numbers: readonly number[]): number[] {
  return numbers
    .map(Math.abs)
    .filter((size) => size > 0 && size < Infinity)
    .sort((a, b) => a - b);
}

function typicalSize(numbers: readonly number[]): number {
  const sizes = magnitudes(numbers);
  return sizes.at(sizes.length >> 1) ?? 1;
}
