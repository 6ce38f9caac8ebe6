import { packed } from '../geometry/point';
import type { ConstrainedOutcome, EvaluationTerms, Measure, Outcome } from '../interfaces';
import type { Objective, Problem } from '../problem/problem';
import { byName, isRecord } from '../problem/variables';
import { andThen, isPromise } from '../promises';
import { deriverFor } from './derived-outputs';
import { toOutcome } from './outcome';
import { violationOf } from './violation';

type Terms = Pick<EvaluationTerms, 'sparesObjective' | 'equalityTolerance'>;

/**
 * Evaluates a problem in this thread. An evaluator that computes the objective elsewhere passes
 * that as `remote`, and so leaves only the constraint functions here.
 */
export function measureOf(
  problem: Pick<Problem, 'code' | 'bounds' | 'variables' | 'outputs'>,
  terms: Terms,
  remote?: Measure,
): Measure {
  const { code, variables } = problem;
  const takingArrays = <A>(given: Objective<number[], A>): Objective<number[], A> =>
    variables ? (x) => given(byName(x, variables) as never) : given;
  const objective = remote ?? takingArrays(code.objective ?? needsProgram);
  const derive = deriverFor(problem);
  const call: Measure = (x) => {
    if (derive) return andThen(objective(x.slice()), (answer) => toOutcome(derive(answer, x)));
    const answer = objective(x);
    return typeof answer === 'number' ? answer : andThen(answer, toOutcome);
  };
  const constraints = [...code.inequalities, ...code.equalities].map(takingArrays);
  if (constraints.length === 0) return call;
  return withConstraints(call, constraints, code.inequalities.length, terms);
}

function needsProgram(): never {
  throw new Error('An external program is evaluated by the evaluator Program.');
}

/** Evaluates the constraints and then, unless the penalty spares it, the objective. */
export function withConstraints<X extends object>(
  objective: (x: X) => Outcome | Promise<Outcome>,
  constraints: readonly Objective<X>[],
  inequalities: number,
  { sparesObjective, equalityTolerance }: Terms,
): (x: X) => Outcome | Promise<Outcome> {
  // The objective gets a copy too, since optimized code may change how an array that it reads is stored.
  const copyOf = (x: X) => (Array.isArray(x) ? packed(x as number[]) : { ...x }) as X;
  return (x) => {
    const pending = constraints.map((constraint) => constraint(copyOf(x)));
    const settled = pending.some(isPromise)
      ? Promise.all(pending.map((level) => Promise.resolve(level)))
      : (pending as number[]);
    return andThen(settled, (numbers) => {
      const levels = {
        inequalities: numbers.slice(0, inequalities),
        equalities: numbers.slice(inequalities),
      };
      if (sparesObjective && violationOf(levels, equalityTolerance) > 0) return levels;
      return andThen(objective(copyOf(x)), (outcome) => join(levels, outcome));
    });
  };
}

function join(levels: ConstrainedOutcome, outcome: Outcome): Outcome {
  if (typeof outcome === 'number') return { value: outcome, ...levels };
  // What is wrong stays so, for the gate to refuse.
  const isSound =
    isRecord(outcome) && [outcome.inequalities, outcome.equalities].every(Array.isArray);
  if (!isSound) return outcome;
  return {
    ...outcome,
    inequalities: levels.inequalities.concat(outcome.inequalities),
    equalities: levels.equalities.concat(outcome.equalities),
  };
}
