import type { ConstrainedOutcome, Measure } from '../interfaces';
import type { Feasibility } from './feasibility';

export type Objective<X = number[]> = (x: X) => number | PromiseLike<number>;

export interface Constraints<X = number[]> {
  /** Each must be at most 0. */
  readonly inequalities?: readonly Objective<X>[];
  /** Each must be 0, within the tolerance for equalities. */
  readonly equalities?: readonly Objective<X>[];
}

/** A problem as the gate sees it. */
export interface Problem {
  readonly measure: Measure;
  /** Absent without constraints. */
  readonly feasibility?: Feasibility;
  /** The number of equalities. */
  readonly equalities?: number;
  readonly maximize?: boolean;
  /** Whether the objective is an external program. */
  readonly isProgram?: boolean;
}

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

/** Evaluates the constraints and then, unless the penalty spares it, the objective. */
export function measureWithConstraints<X extends object>(
  objective: Objective<X>,
  { inequalities = [], equalities = [] }: Constraints<X>,
  feasibility: Feasibility,
): (x: X) => ConstrainedOutcome | Promise<ConstrainedOutcome> {
  const constraints = [...inequalities, ...equalities];
  return (x) => {
    const levels = constraints.map((constraint) =>
      constraint((Array.isArray(x) ? x.slice() : { ...x }) as X),
    );
    const settled = levels.some(isPromise)
      ? Promise.all(levels.map((level) => Promise.resolve(level)))
      : (levels as number[]);
    return andThen(settled, (values) => {
      const outcome = {
        inequalities: values.slice(0, inequalities.length),
        equalities: values.slice(inequalities.length),
      };
      if (feasibility.penalty.sparesObjective && feasibility.infeasibility(outcome) !== 0)
        return outcome;
      return andThen(objective(x), (value): ConstrainedOutcome => ({ ...outcome, value }));
    });
  };
}
