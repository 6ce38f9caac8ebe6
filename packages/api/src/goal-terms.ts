import { InputError } from '@globalts/core';
import type { GoalTerms, PartialProblem, Problem } from '@globalts/core/runtime';

/** A list or directions say which way each goal goes. With one entry they are an ordinary goal. */
export function settleGoals({
  goals,
  maximize = false,
}: PartialProblem): Pick<Problem, 'maximize' | keyof GoalTerms> {
  if (!goals) return { maximize };
  if (maximize && goals.length > 1)
    throw new InputError(
      `maximize cannot say which of several goals it means. Give their directions instead, as in goal: { ${goals.map(({ name }) => `${name}: 'max'`).join(', ')} }.`,
    );
  return {
    maximize: maximize || goals[0].direction === 'max',
    goals: goals.length > 1 ? goals : undefined,
  };
}

/** Throws for the options that need a single number. */
export function checkGoals(
  { goals, noisy, likelihood }: Problem,
  target: number | undefined,
): void {
  if (!goals) return;
  const refuse = (option: string, reason: string) =>
    new InputError(`${option} does not go together with several goals: ${reason}`);
  if (target !== undefined)
    throw refuse(
      'target',
      'no single value ends a trade-off. Put what a goal must reach into constraints.',
    );
  if (noisy)
    throw refuse(
      'noisy',
      'the front would be made of lucky draws. Average several repeats in the objective.',
    );
  if (likelihood)
    throw refuse('likelihood', 'its errors hold only at the one minimum of the value.');
}
