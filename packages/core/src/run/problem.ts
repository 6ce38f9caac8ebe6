import type { ConstrainedOutcome, Measure, Penalty } from '../interfaces';

export type Objective<X = number[]> = (x: X) => number | PromiseLike<number>;

export interface Constraints<X = number[]> {
  /** Each must be at most 0. */
  readonly inequalities?: readonly Objective<X>[];
  /** Each must be 0, within the tolerance for equalities. */
  readonly equalities?: readonly Objective<X>[];
}

/** How the outcomes of a problem with constraints are judged. */
export interface Feasibility {
  readonly penalty: Penalty;
  readonly equalityTolerance: number;
}

export const DEFAULT_EQUALITY_TOLERANCE = 1e-6;

export function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | null | undefined)?.then === 'function';
}

/** Continues at once with a plain value, so that a synchronous problem stays synchronous. */
export function andThen<T, U>(
  value: T | PromiseLike<T>,
  next: (value: T) => U | Promise<U>,
): U | Promise<U> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value);
}

export function violationsOf({ inequalities, equalities }: ConstrainedOutcome): number[] {
  return [...inequalities.map((g) => Math.max(0, g)), ...equalities.map(Math.abs)];
}

/** 0 at a feasible point, the sum of the violations at another, NaN if a constraint failed. */
export function infeasibility(outcome: ConstrainedOutcome, equalityTolerance: number): number {
  let total = 0;
  for (const g of outcome.inequalities) if (!(g <= 0)) total += g;
  for (const h of outcome.equalities) if (!(Math.abs(h) <= equalityTolerance)) total += Math.abs(h);
  return total;
}

/** Evaluates the constraints and then, unless the penalty spares it, the objective. */
export function measureWithConstraints(
  objective: Objective,
  { inequalities = [], equalities = [] }: Constraints,
  { penalty, equalityTolerance }: Feasibility,
): (x: number[]) => ConstrainedOutcome | Promise<ConstrainedOutcome> {
  const constraints = [...inequalities, ...equalities];
  return (x) => {
    const levels = constraints.map((constraint) => constraint(x.slice()));
    const settled = levels.some(isPromise)
      ? Promise.all(levels.map((level) => Promise.resolve(level)))
      : (levels as number[]);
    return andThen(settled, (values) => {
      const outcome = {
        inequalities: values.slice(0, inequalities.length),
        equalities: values.slice(inequalities.length),
      };
      if (penalty.sparesObjective && infeasibility(outcome, equalityTolerance) !== 0)
        return outcome;
      return andThen(objective(x), (value): ConstrainedOutcome => ({ ...outcome, value }));
    });
  };
}

/** A problem as the gate sees it. */
export interface Problem {
  readonly measure: Measure;
  /** Absent without constraints. */
  readonly feasibility?: Feasibility;
  /** Whether the objective is an external program. */
  readonly isProgram?: boolean;
}
