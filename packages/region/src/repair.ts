import { clamp, distance, InputError, Random, type Point } from '@globalts/core';
import { Domain, quote, Requirements, type Problem, type Repair } from '@globalts/core/runtime';
import { fromWithin } from './from-within';
import { Region } from './region';

const ANCHORS = 64;
/** The search for anchors projects so many random points, and then only tests so many. */
const [MOST_PROJECTED, MOST_TESTED] = [300, 100_000];
/** A grid up to this size is counted, so that a run can tell when it has seen all of it. */
const MOST_COUNTED = 100_000;
const BISECTIONS = 50;
/** A point this far outside is moved halfway from the edge to the centre. */
const HALFWAY = 0.5;

/**
 * A map of the whole box onto the region that `requires` leaves, under which any optimizer can
 * search that region, however small it is. A point inside stays. A point outside goes to the nearest
 * edge, and from there inward, the more the further out it was. So the outside is no plateau, and a
 * minimum on the edge is a smooth one from there. The map does not depend on the run's seed or course.
 */
export function repairFor(problem: Problem): Repair | undefined {
  if (!problem.requires?.length) return undefined;
  const domain = new Domain(problem);
  const region = new Region(domain, new Requirements(problem));
  const anchors = findAnchors(region, domain);
  if (anchors.length === 0)
    throw new InputError(
      `requires: no point within the bounds was found that meets ${quote(problem.requires)}. If there is one, give it as start.`,
    );
  const mean = anchors[0].map(
    (_, i) => anchors.reduce((sum, each) => sum + each[i], 0) / anchors.length,
  );
  const center = region.project(mean) ?? mean;

  const moveIn = (point: Point) => {
    const edge = region.project(point) ?? edgeToward(anchors, point, region);
    const share = 1 - 0.5 ** ((distance(point, edge, 'euclidean') / HALFWAY) ** 2);
    const within = between(edge, center, share, region.orderedAxes);
    return region.contains(within) ? within : edge;
  };
  const apply = (asked: Point) =>
    asked.some(Number.isNaN) || region.contains(asked)
      ? asked
      : moveIn(domain.snap(asked.map((x) => clamp(x, -1, 1))));
  return {
    apply,
    forSearch: (optimizer) => fromWithin(optimizer, apply),
    gridSize: gridSizeOf(region, domain),
  };
}

function gridSizeOf(region: Region, { grid, dimension }: Domain): number {
  const sizeOf = (levels: readonly number[]) =>
    levels.reduce((product, count) => product * count, 1);
  const [whole, part] = [sizeOf(grid.levels), sizeOf(region.axes.map((axis) => grid.levels[axis]))];
  if (whole === Infinity || grid.conditions || part > MOST_COUNTED) return Infinity;
  const count = (point: Point, depth: number): number => {
    const axis = region.axes.at(depth);
    if (axis === undefined) return Number(region.contains(point));
    let total = 0;
    for (let level = 0; level < grid.levels[axis]; level++)
      total += count(grid.step(point, axis, level), depth + 1);
    return total;
  };
  return (whole / part) * count(new Array<number>(dimension).fill(-1), 0);
}

function findAnchors(region: Region, domain: Domain): Point[] {
  const random = new Random(1);
  const given = domain.scaledStart ? [domain.scaledStart] : [];
  const anchors: Point[] = [];
  for (let k = 0; k < MOST_TESTED && anchors.length < ANCHORS; k++) {
    const point = Array.from({ length: domain.dimension }, () => random.between(-1, 1));
    const anchor = k < MOST_PROJECTED ? region.project(point) : region.contains(point) && point;
    if (anchor) anchors.push(anchor);
  }
  return [...anchors, ...given.filter((point) => region.contains(point))];
}

function between(from: Point, to: Point, share: number, axes: readonly number[]): Point {
  const point = from.slice();
  for (const axis of axes)
    point[axis] = share === 1 ? to[axis] : from[axis] + share * (to[axis] - from[axis]);
  return point;
}

/** Where there are no slopes to follow: the edge on the way to the nearest anchor. */
function edgeToward(anchors: readonly Point[], point: Point, region: Region): Point {
  const [nearest] = anchors
    .map((anchor) => between(point, anchor, 1, region.axes))
    .sort((a, b) => distance(a, point, 'euclidean') - distance(b, point, 'euclidean'));
  let [outside, inside] = [point, nearest];
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = between(outside, inside, 0.5, region.axes);
    if (region.contains(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
