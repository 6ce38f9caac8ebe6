import type { GoalFunctions } from '@globalts/problems';
import { minimize, type Answer } from 'globalts';

/** The goals of the front that a run finds with so many evaluations for each variable. */
export async function goalsReached(
  { bounds, evaluate }: GoalFunctions,
  budget: number,
  seed: number,
  optimizer?: string,
): Promise<number[][]> {
  const goal = evaluate(bounds.map(([min]) => min)).goals.map((_, k) => `f${k}`);
  const objective = (x: number[]): Answer => {
    const { goals, inequalities } = evaluate(x);
    return { ...Object.fromEntries(goal.map((name, k) => [name, goals[k]])), inequalities };
  };
  const options = { bounds, goal, seed, optimizer, maxEvaluations: budget * bounds.length };
  const { front = [] } = await minimize(objective, options);
  return front.map(({ outputs }) => goal.map((name) => outputs[name]));
}
