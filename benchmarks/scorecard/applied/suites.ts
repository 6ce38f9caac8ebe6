import type { BenchProblem } from '@globalts/bench';
import { jumpingLimits, wholeValleys } from './counting';
import { LANDSCAPES, manyVariables, ripples } from './landscapes';
import { PLANTS } from './plants';
import type { Applied } from './problem';
import { TRAJECTORIES } from './trajectories';

/** Every other problem is kept out of the tuning. `shares` are the first and the last target. */
const suiteOf =
  (problemsOf: (instance: number) => readonly Applied[], shares: readonly [number, number]) =>
  (instance: number): BenchProblem[] =>
    problemsOf(instance).map(({ name, minimum, unit = Math.abs(minimum), ...problem }, k) => {
      const group = k % 2 === 0 ? 'tuning' : 'held-out';
      const dimension = problem.bounds.length;
      return { ...problem, label: { name, dimension, instance, group, minimum, unit, shares } };
    });

export const APPLIED_SUITES = {
  trajectories: suiteOf(() => TRAJECTORIES, [5, 0.02]),
  plants: suiteOf(() => PLANTS, [3, 1e-3]),
  landscapes: suiteOf(() => LANDSCAPES, [3, 0.01]),
  'many-variables': suiteOf(manyVariables, [1, 1e-3]),
  rings: suiteOf(ripples, [10, 1e-3]),
  'jumping-limits': suiteOf(jumpingLimits, [1, 1e-4]),
  'whole-valleys': suiteOf(wholeValleys, [100, 1e-8]),
};
