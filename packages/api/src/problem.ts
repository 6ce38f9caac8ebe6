import type { Measure, Penalty } from '@globalts/core';
import { measureWithConstraints, type Problem } from '@globalts/core/runtime';
import { hasConstraints, type ConstrainedObjective } from './with-penalty';

/** The problem as the gate sees it. A penalty that the objective was wrapped in comes first. */
export function poseProblem(
  definition: ConstrainedObjective,
  penalty: Penalty,
  equalityTolerance: number,
): Problem {
  if (!hasConstraints(definition)) return { measure: definition.objective as Measure };
  const feasibility = { penalty: definition.penalty ?? penalty, equalityTolerance };
  return {
    measure: measureWithConstraints(definition.objective, definition, feasibility),
    feasibility,
  };
}
