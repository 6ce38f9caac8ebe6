import { clamp, type Box, type Grid, type Point, type Random } from '@globalts/core';
import type { Acquisition, Candidate } from './acquisition';

export type Scorer = Pick<Acquisition, 'consider' | 'anticipate'>;

export interface Region {
  readonly box: Box;
  readonly grid: Grid;
  /** Good points, the best first. */
  readonly anchors: readonly Point[];
  /** Whether evaluating a point would tell nothing new. */
  readonly isTaken: (point: Point) => boolean;
}

/** The best few candidates are climbed from. */
const CLIMBS = 3;

/** The points of highest acquisition, each chosen as if those before it had been evaluated. */
export function chooseBatch(
  acquisition: Scorer,
  region: Region,
  count: number,
  random: Random,
): Point[] {
  const { box, grid, anchors, isTaken } = region;
  const n = box.lower.length;
  const effort = Math.min(40 + 12 * n, 200);
  const pool: Candidate[] = [];
  const keys = new Set<string>();
  const consider = (raw: Point) => {
    const point = grid.snap(raw);
    const key = point.join();
    if (keys.has(key) || isTaken(point)) return undefined;
    keys.add(key);
    return pool[pool.push(acquisition.consider(point)) - 1];
  };

  for (let k = 0; k < effort + 2 * count; k++) {
    if (k % 2 === 0) consider(random.pointIn(box));
    const anchor = anchors[Math.floor(anchors.length * random.uniform() ** 3)];
    consider(nudged(anchor, 30 ** -random.uniform() / 3, region, random));
  }
  for (let here of pool.toSorted((a, b) => b.score - a.score).slice(0, CLIMBS)) {
    for (let k = 0, step = 0.05; k < effort / 2; k++) {
      const next = consider(nudged(here.point, step, region, random));
      const isHigher = next !== undefined && next.score > here.score;
      if (isHigher) here = next;
      // The one-fifth rule.
      step *= isHigher ? 1.5 : 0.9;
    }
  }

  const batch: Point[] = [];
  while (batch.length < count && pool.length > 0) {
    const place = pool.reduce((best, { score }, k) => (score > pool[best].score ? k : best), 0);
    const [chosen] = pool.splice(place, 1);
    batch.push(chosen.point);
    if (batch.length < count) acquisition.anticipate(chosen, pool);
  }
  return batch;
}

/** Moves some of the variables by about this share of the box. A discrete one may take a whole step anyway. */
function nudged(from: Point, share: number, { box, grid }: Region, random: Random): Point {
  const n = from.length;
  const chance = Math.max(random.uniform(), 1.5 / n);
  let point = from.slice();
  for (let axis = 0; axis < n; axis++) {
    if (random.uniform() > chance) continue;
    const [lower, upper] = [box.lower[axis], box.upper[axis]];
    const isJump = grid.levels[axis] < Infinity && random.uniform() < 1 / n;
    if (grid.choiceAxes.includes(axis)) point[axis] = isJump ? random.between(-1, 1) : from[axis];
    else if (isJump) point = [...grid.step(point, axis, random.uniform() < 0.5 ? 1 : -1)];
    else point[axis] = clamp(from[axis] + share * (upper - lower) * random.normal(), lower, upper);
  }
  return point;
}
