import { clamp, type Box, type Point, type Run, type Sampler, type Sequence } from '@globalts/core';

/**
 * Cuts a box into parts of equal volume, always across the widest side. The list alternates
 * between the two sides of each cut, so that any stretch of it is spread over the whole box.
 */
export function partition(box: Box, count: number): Box[] {
  if (count === 1) return [box];
  const { lower, upper } = box;
  const widths = upper.map((bound, i) => bound - lower[i]);
  const axis = widths.indexOf(Math.max(...widths));
  const below = Math.ceil(count / 2);
  const cut = lower[axis] + (widths[axis] * below) / count;
  const sides = [
    partition({ lower, upper: upper.with(axis, cut) }, below),
    partition({ lower: lower.with(axis, cut), upper }, count - below),
  ];
  return Array.from({ length: count }, (_, i) => sides[i % 2][i >> 1]);
}

function mapInto({ lower, upper }: Box, point: Point): Point {
  const mapped = point.slice();
  for (let i = 0; i < mapped.length; i++) {
    const coordinate = (lower[i] + upper[i]) / 2 + (point[i] * (upper[i] - lower[i])) / 2;
    mapped[i] = clamp(coordinate, lower[i], upper[i]);
  }
  return mapped;
}

/**
 * Section 3.1 of Byrd et al.: each subregion has a sequence of its own and an equal share of the
 * points. They take turns at the points that are left over.
 */
export function stratifiedSequence(
  sampler: Sampler,
  subregions: number,
  { box, dimension, random }: Pick<Run, 'box' | 'dimension' | 'random'>,
): Sequence {
  const strata = partition(box, subregions).map((part) => ({
    part,
    sequence: sampler.createSequence(dimension, random),
  }));
  let turn = 0;
  return (count) => {
    const points: Point[] = [];
    for (let i = 0; i < Math.min(count, subregions); i++) {
      const { part, sequence } = strata[(turn + i) % subregions];
      const share = Math.ceil((count - i) / subregions);
      for (const point of sequence(share)) points.push(mapInto(part, point));
    }
    turn = (turn + count) % subregions;
    return points;
  };
}
