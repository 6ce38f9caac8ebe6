import {
  InputError,
  type Answer,
  type Constraints,
  type Objective,
  type Outcome,
  type Penalty,
} from '@globalts/core';
import {
  andThen,
  DEFAULT_EQUALITY_TOLERANCE,
  penalize,
  plays,
  quote,
  violationOf,
  withConstraints,
  type ProblemCode,
} from '@globalts/core/runtime';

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
  const { inequalities = [], equalities = [] } = constraints;
  const tolerance = DEFAULT_EQUALITY_TOLERANCE;
  const measure = withConstraints<X>(
    (x) => andThen<number, number>(objective(x), (value) => value),
    [...inequalities, ...equalities],
    inequalities.length,
    { sparesObjective: penalty.sparesObjective === true, equalityTolerance: tolerance },
  );
  const judge = (outcome: Outcome) => {
    if (typeof outcome !== 'object') return outcome;
    const { value = NaN } = outcome;
    return violationOf(outcome, tolerance) === 0 ? value : penalize(penalty, value, outcome);
  };
  const parts = { objective, inequalities, equalities, penalty };
  return Object.assign((x: X) => andThen(measure(x), judge) as Value | number, {
    [PARTS]: parts,
  });
}

/** Undoes `withPenalty`, and gathers the constraints from all sources. The outermost penalty holds. */
export function unwrap(
  objective: Objective<number[], Answer>,
  ...sources: Constraints[]
): ProblemCode {
  const parts = (objective as { [PARTS]?: Required<ProblemCode> })[PARTS];
  if (parts) return { ...unwrap(parts.objective, parts, ...sources), penalty: parts.penalty };
  return {
    objective,
    inequalities: sources.flatMap(({ inequalities = [] }) => inequalities),
    equalities: sources.flatMap(({ equalities = [] }) => equalities),
  };
}
