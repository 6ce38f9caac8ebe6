import {
  distance,
  slot,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  localOptimizer: slot('LocalOptimizer', 'CmaEs').describe(
    'Chooses the points, unless the task brings its own. It must ask for a population at a time.',
  ),
});

export interface Ball {
  readonly point: Point;
  readonly radius: number;
}

/** A population is held up by a ball if it is this much narrower, and keeps running into it. */
const NARROW = 0.25;
const MOST_COLLISIONS = 3;
/** An evolution that ends with more of its points in a ball has come to rest against that. */
const MOSTLY_FREE = 0.05;

/**
 * Keeps an evolution out of the balls in the hint `taboo`, after Ahrari, Deb and Preuss. A point in one
 * costs no evaluation, and ranks behind the others. If a ball holds the evolution up, it is heading for
 * that ball's centre: the search then ends, and reports its start as a sign of that.
 */
export class Taboo implements LocalOptimizer {
  static readonly description =
    'Keeps an evolution away from known minima, and ends it if it heads for one.';
  static readonly parameters = parameters;

  constructor(
    _: object,
    private readonly localOptimizer: LocalOptimizer,
  ) {}

  *search(start: Sample, outer: SearchContext): Search<Sample | undefined> {
    const { inner: optimizer = this.localOptimizer, ...context } = outer;
    const balls = context.hints.taboo ?? [];
    const search = optimizer.search(start, context);
    let [lowest, highest, collisions] = [0, 1, 0];
    /** The share of the recent points that lay in a ball. */
    let blocked = 0;
    let request = search.next();
    while (!request.done) {
      if (typeof request.value[0] === 'number' || balls.length === 0) {
        request = search.next(yield request.value);
        continue;
      }
      const points = request.value as readonly Point[];
      const depths = points.map((point) => depthIn(balls, point));
      const allowed = points.filter((_, k) => depths[k] === 0);
      const values = allowed.length > 0 ? ((yield allowed) as number[]) : [];
      const finite = values.filter((value) => value < Infinity);
      if (finite.length > 1) [lowest, highest] = [Math.min(...finite), Math.max(...finite)];

      blocked += (1 - allowed.length / points.length - blocked) / 3;
      const width = distance(points[0], points[points.length - 1], 'euclidean');
      const isHeldUp = allowed.length < points.length && width < NARROW * balls[0].radius;
      collisions = isHeldUp ? collisions + 1 : 0;
      if (collisions === MOST_COLLISIONS) {
        context.report(start);
        return undefined;
      }
      let next = 0;
      request = search.next(
        depths.map((depth) => (depth > 0 ? highest + depth * (highest - lowest) : values[next++])),
      );
    }
    if (blocked > MOSTLY_FREE) {
      context.report(start);
      return undefined;
    }
    return request.value && depthIn(balls, request.value.point) === 0 ? request.value : undefined;
  }
}

/** 0 outside every ball, and up to 1 at a centre. */
export function depthIn(balls: readonly Ball[], point: Point): number {
  let depth = 0;
  for (const ball of balls)
    depth = Math.max(depth, 1 - distance(ball.point, point, 'euclidean') / ball.radius);
  return depth;
}
