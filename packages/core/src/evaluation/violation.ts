import type { ConstrainedOutcome, ConstraintScales, Penalty } from '../interfaces';
import type { Limit } from '../problem/limits';

export const DEFAULT_EQUALITY_TOLERANCE = 1e-6;

type Levels = Pick<ConstrainedOutcome, 'inequalities' | 'equalities'>;
type Tolerances = ConstraintScales['tolerances'];

function toleranceAt(tolerances: Tolerances, equality: number): number {
  return typeof tolerances === 'number' ? tolerances : tolerances[equality];
}

/** One for each of `count` equalities. The named ones come last, and may have their own. */
export function tolerancesOf(count: number, limits: readonly Limit[], usual: Tolerances): number[] {
  const named = limits.filter(({ equals }) => equals !== undefined);
  const unnamed = count - named.length;
  return Array.from(
    { length: count },
    (_, i) => (i < unnamed ? undefined : named[i - unnamed].tolerance) ?? toleranceAt(usual, i),
  );
}

/** The one test of the constraints: 0 if all hold, and otherwise the sum of what they are missed by. */
export function violationOf(
  { inequalities, equalities }: Levels,
  tolerances: Tolerances,
  slacks?: readonly number[],
): number {
  let total = 0;
  for (let i = 0; i < inequalities.length; i++)
    if (!(inequalities[i] <= (slacks?.[i] ?? 0))) total += inequalities[i];
  for (let i = 0; i < equalities.length; i++) {
    const miss = Math.abs(equalities[i]);
    if (!(miss <= toleranceAt(tolerances, i))) total += miss;
  }
  return total < Infinity ? total : Infinity;
}

/** The penalty's value at an infeasible point. */
export function penalize(
  penalty: Penalty,
  objective: number,
  { inequalities, equalities }: Levels,
  factors?: readonly number[],
): number {
  const violations = inequalities.concat(equalities);
  for (let i = 0; i < violations.length; i++) {
    const violation =
      i < inequalities.length ? Math.max(0, violations[i]) : Math.abs(violations[i]);
    violations[i] = factors ? violation * factors[i] : violation;
  }
  return penalty.penalize(objective, violations);
}
