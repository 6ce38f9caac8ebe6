import { Random, type Objective } from '@globalts/core';
import { DESIGNS } from './designs';
import { HOCK_SCHITTKOWSKI } from './hock-schittkowski';
import { CONSTRAINED_PROBLEMS, type ConstrainedProblem } from './published';

/**
 * In each instance the loose ends of a box lie elsewhere, and the objective and each inequality
 * have other units. Equalities keep theirs, since those say what counts as feasible.
 */
export function constrainedProblems(instance: number, isRescaled = true): ConstrainedProblem[] {
  const random = new Random(instance, 5);
  const unit = () => 10 ** (Number(isRescaled) * random.between(-3, 3));
  const scaled = (given: Objective, by: number) => (x: number[]) => by * (given(x) as number);
  return [...CONSTRAINED_PROBLEMS, ...DESIGNS, ...HOCK_SCHITTKOWSKI].map((problem) => {
    const { objective, bounds, loose, inequalities, minimum } = problem;
    const factor = unit();
    return {
      ...problem,
      objective: scaled(objective, factor),
      minimum: factor * minimum,
      unit: factor * (Math.abs(minimum) || 1),
      inequalities: inequalities?.map((g) => scaled(g, unit())),
      bounds: bounds.map(([min, max]) => {
        const margin = () => ((max - min) * random.uniform()) / 2;
        return [loose === 'both' ? min - margin() : min, loose ? max + margin() : max];
      }),
    };
  });
}
