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
  Feasibility,
  measureWithConstraints,
  plays,
  quote,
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
export function withPenalty<
  Value extends number | PromiseLike<number>,
  X extends object = number[],
>(
  objective: (x: X) => Value,
  constraints: Constraints<NoInfer<X>>,
  penalty: Penalty,
): (x: X) => Value | number {
  if (!plays(penalty, 'Penalty')) {
    throw new InputError(
      `withPenalty needs an object with a penalize method, such as new BarrierPenalty(); received ${quote(penalty)}.`,
    );
  }
  const feasibility = new Feasibility(penalty, DEFAULT_EQUALITY_TOLERANCE);
  const measure = measureWithConstraints(objective, constraints, feasibility);
  const judge = (outcome: ConstrainedOutcome) =>
    feasibility.infeasibility(outcome) === 0 ? outcome.value : feasibility.penalize(outcome);
  const { inequalities, equalities } = constraints;
  const parts = { objective, inequalities, equalities, penalty };
  return Object.assign((x: X) => andThen(measure(x), judge) as Value | number, {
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
