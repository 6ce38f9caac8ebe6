import type { Point, Sample } from '@globalts/core';

/** What a failed poll tells about the ground around its centre. */
export interface Ground {
  /** Every neighbour is higher than the centre. */
  readonly isPit: boolean;
  /** Every neighbour is exactly as high as the centre. */
  readonly isLevel: boolean;
  /** The lowest point of the parabolas through the centre and its neighbours on each axis. */
  readonly vertex: Point;
  /** The change of slope across the centre, over all axes. Only at a kink does it outlast the step. */
  readonly bend: number;
}

/** `neighbours` is indexed by the directions [I, −I], and has gaps on the faces of the box. */
export function survey(
  center: Sample,
  neighbours: readonly (Sample | undefined)[],
  integerAxes: readonly number[] = [],
): Ground {
  const vertex = center.point.slice();
  let bend = 0;
  for (let axis = 0; axis < vertex.length; axis++) {
    const [above, below] = [neighbours[axis], neighbours[axis + vertex.length]];
    if (!above || !below || integerAxes.includes(axis)) continue;
    const up = above.point[axis] - vertex[axis];
    const down = vertex[axis] - below.point[axis];
    const slopeUp = (above.value - center.value) / up;
    const slopeDown = (below.value - center.value) / down;
    const shift = (slopeDown * up - slopeUp * down) / (2 * (slopeUp + slopeDown));
    if (Number.isFinite(shift)) vertex[axis] += shift;
    bend += slopeUp + slopeDown;
  }
  const isTie = (neighbour: Sample | undefined) => neighbour?.value === center.value;
  const isLevel = neighbours.every(isTie);
  // A short step in an integer variable rounds to the same point.
  const isPit =
    !isLevel &&
    neighbours.every(
      (neighbour, i) => !isTie(neighbour) || integerAxes.includes(i % vertex.length),
    );
  return { isPit, isLevel, vertex, bend };
}
