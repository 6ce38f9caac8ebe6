import type { minimize, MinimizeOptions } from '@globalts/api';
import { Front, type Answer, type Objectives } from '@globalts/core';
import { hypervolumeGap, type GoalProblem } from '@globalts/problems';
import type { CallCounter } from './call-counter';

/** The gap is measured whenever the evaluations have grown by this factor. */
const GROWTH = 1.1;

/** One run with several goals. The counter is told the gap of a front that is kept outside the run. */
export async function traceFront(
  { bounds, evaluate, best }: GoalProblem,
  counter: CallCounter,
  options: MinimizeOptions,
  solve: typeof minimize,
): Promise<void> {
  const goal = best.ideal.map((_, k) => `f${k + 1}`);
  const front = new Front<{ objectives: Objectives }>();
  const end = new AbortController();
  let [calls, due] = [0, 1];
  const objective = (x: number[]): Answer => {
    const { goals, inequalities = [] } = evaluate(x);
    if (inequalities.every((level) => level <= 0)) front.add({ objectives: goals });
    const isDue = ++calls >= due || counter.remaining === 1;
    if (isDue) due = GROWTH * calls;
    counter.record(
      isDue
        ? hypervolumeGap(
            front.members.map(({ objectives }) => objectives),
            best,
          )
        : NaN,
    );
    if (counter.remaining === 0) end.abort();
    return { ...Object.fromEntries(goal.map((name, k) => [name, goals[k]])), inequalities };
  };
  const terms = { bounds, goal, maxEvaluations: counter.remaining, stopSignal: end.signal };
  await solve(objective, { ...options, ...terms });
}
