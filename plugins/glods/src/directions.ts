import { clamp, move, normalize, vector, type Box, type Point, type Random } from '@globalts/core';
import { pointAhead } from './heading';
import type { Entry } from './point-list';

export interface Trial {
  readonly point: Point;
  /** Its place in [I, −I], if it lies on an axis. */
  readonly direction?: number;
  /** Whether it goes on the way that the last success went. */
  readonly isOnCourse?: boolean;
}

/**
 * A guess if there is one, then [I, −I] from the direction that succeeded last. Where the thesis
 * drops a point outside the box we move it onto the face, so that a minimum there is met exactly.
 */
export function* pollTrials(center: Entry, box: Box): Generator<Trial, void> {
  const { point, step, heading, vertex, hasFailed, direction: first } = center;
  const dimension = point.length;
  const guess = hasFailed ? vertex : heading && pointAhead(point, heading, step, box);
  if (guess) yield { point: guess, isOnCourse: !hasFailed };

  for (let turn = 0; turn < 2 * dimension; turn++) {
    const direction = (first + turn) % (2 * dimension);
    const axis = direction % dimension;
    const neighbour = point.slice();
    neighbour[axis] = clamp(
      point[axis] + (direction < dimension ? step : -step),
      box.lower[axis],
      box.upper[axis],
    );
    if (neighbour[axis] === point[axis]) continue;
    yield { point: neighbour, direction, isOnCourse: !hasFailed && !guess && turn === 0 };
  }
}

/** `count` points at the distance `step`, in random directions. */
export function* randomTrials(
  center: Point,
  step: number,
  count: number,
  box: Box,
  random: Random,
): Generator<Trial, void> {
  while (count-- > 0) {
    const direction = vector(center.length).map(() => random.normal());
    normalize(direction);
    yield { point: move(center, direction, step, box) };
  }
}
