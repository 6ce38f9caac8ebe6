import {
  InputError,
  type ConstrainedOutcome,
  type Constraints,
  type Objective,
  type Penalty,
} from '@globalts/core';
import {
  andThen,
  DEFAULT_EQUALITY_TOLERANCE,
  infeasibility,
  measureWithConstraints,
  plays,
  quote,
  violationsOf,
} from '@globalts/core/runtime';

/** An objective with its constraints, and the penalty that it was wrapped in, if any. */
export interface ConstrainedObjective extends Constraints {
  readonly objective: Objective;
  readonly penalty?: Penalty;
}

const PARTS = Symbol.for('globalts.penalized');

/**
 * Wraps an objective so that it returns the penalty's value at infeasible points. The wrapper is an
 * ordinary function, but `minimize` sees through it, and reports `feasible` and the plain value.
 */
export function withPenalty<Value extends number | PromiseLike<number>>(
  objective: (x: number[]) => Value,
  constraints: Constraints,
  penalty: Penalty,
): (x: number[]) => Value | number {
  if (!plays(penalty, 'Penalty')) {
    throw new InputError(
      `withPenalty needs an object with a penalize method, such as new BarrierPenalty(); received ${quote(penalty)}.`,
    );
  }
  const measure = measureWithConstraints(objective, constraints, {
    penalty,
    equalityTolerance: DEFAULT_EQUALITY_TOLERANCE,
  });
  const judge = (outcome: ConstrainedOutcome) => {
    const { value = NaN } = outcome;
    return infeasibility(outcome, DEFAULT_EQUALITY_TOLERANCE) === 0
      ? value
      : penalty.penalize(value, violationsOf(outcome));
  };
  const { inequalities, equalities } = constraints;
  const parts: ConstrainedObjective = { objective, inequalities, equalities, penalty };
  return Object.assign((x: number[]) => andThen(measure(x), judge) as Value | number, {
    [PARTS]: parts,
  });
}

/** Undoes `withPenalty`, and gathers the constraints from all sources. The outermost penalty holds. */
export function unwrap(objective: Objective, ...sources: Constraints[]): ConstrainedObjective {
  const parts = (objective as { [PARTS]?: ConstrainedObjective })[PARTS];
  if (parts) return { ...unwrap(parts.objective, parts, ...sources), penalty: parts.penalty };
  return {
    objective,
    inequalities: sources.flatMap(({ inequalities = [] }) => inequalities),
    equalities: sources.flatMap(({ equalities = [] }) => equalities),
  };
}

export function hasConstraints({ inequalities = [], equalities = [] }: Constraints): boolean {
  return inequalities.length + equalities.length > 0;
}
