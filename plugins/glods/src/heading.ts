// Not in the thesis: the direction of the recent moves, without which a search creeps through a
// curved valley.
import { distance, move, normalize, subtract, type Box, type Point } from '@globalts/core';

/** The share of the heading that outlasts a move. */
const MEMORY = 0.75;

/** The heading after a further move. */
export function steer(heading: Point | undefined, from: Point, to: Point): Point {
  const result = subtract(to, from);
  if (heading) for (let i = 0; i < result.length; i++) result[i] += MEMORY * heading[i];
  return result;
}

/** One step along the heading, unless the box is in the way or an axis leads there anyway. */
export function pointAhead(from: Point, heading: Point, step: number, box: Box): Point | undefined {
  if (heading.filter((part) => part !== 0).length < 2) return undefined;
  const direction = heading.slice();
  normalize(direction);
  const ahead = move(from, direction, step, box);
  return distance(ahead, from, 'euclidean') > step / 2 ? ahead : undefined;
}
