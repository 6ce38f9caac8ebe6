import type { Result } from '@globalts/core';
import type { ProblemSource } from './definition';
import { nodePlatform } from './node-platform';
import type { MinimizeOptions } from './options';
import { minimizeOn } from './run';

export * from './public';

/**
 * Finds the lowest point of a function in a box, and the other minima met on the way.
 *
 * @param problem The objective, `{ module: path }` for a problem file, or `{ command }` for a program.
 * @throws InputError before any evaluation, and RunError if the run cannot finish.
 */
export function minimize(problem: ProblemSource, options: MinimizeOptions = {}): Promise<Result> {
  return minimizeOn(nodePlatform, problem, options);
}
