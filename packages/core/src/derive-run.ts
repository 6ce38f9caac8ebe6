import type { Run } from './interfaces';

/**
 * A run with some members replaced or added, for a module that stands between an optimizer and its
 * run. All other members stay live, so `evaluations` and `best` go on changing.
 */
export function deriveRun<Base extends Run, Added extends object = object>(
  run: Base,
  members: Partial<Run> & NoInfer<Added>,
): Base & Added {
  return Object.create(run, Object.getOwnPropertyDescriptors(members)) as Base & Added;
}
