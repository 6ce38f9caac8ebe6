import type { Evaluation, Point, Search, SearchContext } from '@globalts/core';

/** A jump is narrowed down to this distance, in a box that is 2 wide. */
const JUMP_PRECISION = 1e-9;

/**
 * Bisects a step from `start` across which the objective jumps, and returns the last evaluation
 * before the jump. `sideOf` says on which side a probe lies, given the nearest evaluation before
 * it. If it names no side, there was no jump after all, and nothing is returned.
 */
export function* bisectJump(
  start: Evaluation,
  step: Point,
  sideOf: (probe: Evaluation, before: Evaluation) => 'before' | 'beyond' | undefined,
  context: Pick<SearchContext, 'evaluate'>,
): Search<Evaluation | undefined> {
  const length = Math.max(...step.map(Math.abs));
  let [edge, near, far] = [start, 0, 1];
  while ((far - near) * length > JUMP_PRECISION) {
    const middle = (near + far) / 2;
    const [probe] = yield* context.evaluate([start.point.map((x, i) => x + middle * step[i])]);
    const side = sideOf(probe, edge);
    if (!side) return undefined;
    if (side === 'beyond') far = middle;
    else [edge, near] = [probe, middle];
  }
  return edge;
}
