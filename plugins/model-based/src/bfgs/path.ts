import { clamp, distance, type Box, type Point, type Sample, type Search } from '@globalts/core';

/** Steps between the nodes of the arc. Over fewer, their scatter about the floor would hide the bend. */
const STEPS_BETWEEN = 6;
/** The first steps only find the valley. */
const FIRST_STEPS = 3;
/** The chord must be this share of the path, and the later leg this share of the mean of both. */
const [LEAST_STRAIGHTNESS, LEAST_PACE] = [0.98, 0.3];
/** The first trial, as a share of the later leg. */
const FIRST_REACH = 0.3;

/**
 * The latest points of a descent. In a narrow valley that bends, straight steps are short, and an
 * arc through earlier points leads further along the floor for one evaluation.
 */
export class Path {
  private readonly points: Point[] = [];

  /** Takes a step, and returns its end or a lower point beyond it. */
  *extend(from: Point, end: Sample, { lower, upper }: Box): Search<Sample> {
    const { points } = this;
    if (points.push(from) <= 2 * STEPS_BETWEEN + FIRST_STEPS) return end;
    points.shift();
    const [first, second] = [2, 1].map((legs) => points[points.length - legs * STEPS_BETWEEN]);
    const earlier = distance(first, second, 'euclidean');
    const later = distance(second, end.point, 'euclidean');
    const length = earlier + later;
    const isSteady =
      Math.min(earlier, later) > (LEAST_PACE * length) / 2 &&
      distance(first, end.point, 'euclidean') > LEAST_STRAIGHTNESS * length;

    let best = end;
    for (let reach = FIRST_REACH * later; isSteady; reach *= 2) {
      const point = end.point.map((x, i) => {
        const slope = (x - second[i]) / later;
        const bend = (slope - (second[i] - first[i]) / earlier) / length;
        return clamp(x + reach * (slope + (reach + later) * bend), lower[i], upper[i]);
      });
      const value = (yield point) as number;
      if (!(value < best.value)) break;
      best = { point, value };
    }
    return best;
  }
}
