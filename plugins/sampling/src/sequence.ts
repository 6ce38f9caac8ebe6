import { vector, type Point, type Sequence } from '@globalts/core';

/**
 * A sequence whose points do not depend on how many are taken at a time. `coordinate` is called
 * once for each axis of each point, in order, and returns a number in [0, 1).
 */
export function sequenceOf(
  dimension: number,
  coordinate: (index: number, axis: number) => number,
): Sequence {
  const blank = vector(dimension);
  let index = 0;
  return (count) => {
    const points: Point[] = [];
    for (; points.length < count; index++) {
      const point = blank.slice();
      for (let axis = 0; axis < dimension; axis++) point[axis] = 2 * coordinate(index, axis) - 1;
      points.push(point);
    }
    return points;
  };
}
