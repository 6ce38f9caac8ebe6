import {
  byValue,
  distance,
  move,
  subtract,
  type Point,
  type Run,
  type Sample,
} from '@globalts/core';
import { ONWARD } from './tuning';

/**
 * A lower point on the line that a descent has come along. Where ripples lie around a minimum, that
 * line leads to it: onward, or back if the descent ran down the outer side of a ripple.
 */
export async function lowerBeyond(run: Run, from: Point, end: Sample): Promise<Sample | undefined> {
  const length = distance(from, end.point, 'max');
  if (length < ONWARD.shortestWay) return undefined;
  const [way, phase] = [subtract(end.point, from), run.random.uniform()];
  const reaches = Array.from(
    { length: ONWARD.points },
    (_, k) => ONWARD.nearest ** (1 - (k + phase) / ONWARD.points) / length,
  );
  const line = await run.evaluate(
    reaches.flatMap((reach) => [reach, -reach].map((step) => move(end.point, way, step, run.box))),
  );
  return line.sort(byValue).find(({ value }) => value < end.value);
}
