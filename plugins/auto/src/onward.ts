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
 * A lower point on the line that a descent has come along, beyond its end. Where ripples lie around a
 * minimum, that line leads on to it.
 */
export async function lowerBeyond(run: Run, from: Point, end: Sample): Promise<Sample | undefined> {
  const length = distance(from, end.point, 'max');
  if (length < ONWARD.nearest) return undefined;
  const [way, phase] = [subtract(end.point, from), run.random.uniform()];
  const reachOf = (k: number) => ONWARD.nearest ** (1 - (k + phase) / ONWARD.points);
  const line = await run.evaluate(
    Array.from({ length: ONWARD.points }, (_, k) =>
      move(end.point, way, reachOf(k) / length, run.box),
    ),
  );
  return line.sort(byValue).find(({ value }) => value < end.value);
}
