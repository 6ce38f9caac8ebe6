import { countConstraints, goalNamesOf } from '@globalts/core/runtime';
import type { Preparation } from './prepare';

const counted = (count: number, thing: string) =>
  `${count.toLocaleString('en')} ${thing}${count === 1 ? '' : 's'}`;

/** One plain sentence about the problem and the method. */
export function describeRun(
  { problem, blueprints, limits }: Preparation,
  run: { seed: number; parallelism: number },
): string {
  const { inequalities, equalities } = countConstraints(problem);
  const constraints = inequalities + equalities + (problem.exported ? 0 : problem.limits.length);
  const goal = (problem.exported ? undefined : problem.goal) ?? 'the objective';
  const aim = problem.goals
    ? `Trading off ${new Intl.ListFormat('en').format(goalNamesOf(problem))}`
    : `${problem.maximize ? 'Maximising' : 'Minimising'} ${problem.noisy ? 'the mean of ' : ''}${goal}`;
  const parts = [
    `${aim} over ${counted(problem.bounds.length, 'variable')}`,
    constraints > 0 && ` under ${counted(constraints, 'constraint')}`,
    ` with ${blueprints.optimizer.moduleClass.name}`,
    limits.maxEvaluations !== undefined &&
      `, in at most ${counted(limits.maxEvaluations, 'evaluation')}`,
    run.parallelism > 1 && `, ${run.parallelism} at a time`,
    ` (seed ${run.seed}).`,
  ];
  return parts.filter(Boolean).join('');
}
