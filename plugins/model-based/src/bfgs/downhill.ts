import {
  clamp,
  distance,
  dot,
  move,
  subtract,
  type Box,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';
import { roundingOf } from '@globalts/numerics';

const MOST_BACKTRACKS = 8;
const GROWTH = 3;
/** A step is kept if the minimum of the line seems to lie within this factor of it. */
const CLOSE_ENOUGH = 1.5;

/**
 * The line search of Bfgs, along a unit direction that is bent at the faces of the box. A trial
 * costs one evaluation and a gradient n, so it pays to come close to the minimum of the line.
 * Returns `from` if it finds nothing lower.
 */
export function* stepDownhill(
  from: Sample,
  gradient: Point,
  direction: Point,
  firstStep: number,
  box: Box,
): Search<Sample> {
  const firstFace = distanceToFace(from.point, direction, box);
  let best = from;
  for (let step = firstStep, backtracks = 0; backtracks <= MOST_BACKTRACKS;) {
    const point = move(from.point, direction, step, box);
    if (distance(point, best.point, 'max') === 0) break;
    const value = (yield point) as number;
    const isLower = value < best.value;
    if (!isLower && best !== from) break;
    if (isLower) best = { point, value };

    // The minimum of the parabola with the slope at `from`, as a multiple of this step.
    const promised = -dot(gradient, subtract(point, from.point));
    const shortfall = value - from.value + promised;
    const ideal = shortfall > 0 ? promised / (2 * shortfall) : Infinity;
    if (Math.abs(promised) <= roundingOf(from.value)) break;

    if (!isLower) {
      const shorter = step * clamp(ideal, 0.1, 0.5);
      // Stepping short of a face again and again would never put the point on it.
      step = shorter < firstFace && firstFace < step ? firstFace : shorter;
      backtracks++;
    } else if (ideal > CLOSE_ENOUGH && backtracks === 0) {
      step *= Math.min(ideal, GROWTH);
    } else if (ideal < 1 / CLOSE_ENOUGH && step === firstStep) {
      step *= ideal;
    } else {
      break;
    }
  }
  return best;
}

function distanceToFace(point: Point, direction: Point, { lower, upper }: Box): number {
  let nearest = Infinity;
  for (let i = 0; i < point.length; i++) {
    const reach = ((direction[i] > 0 ? upper[i] : lower[i]) - point[i]) / direction[i];
    if (reach > 0 && reach < nearest) nearest = reach;
  }
  return nearest;
}
