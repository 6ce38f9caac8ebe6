// Differences of all that an evaluation gives, for the methods that model each output by itself.
import type { Evaluation, Search, SearchContext } from '@globalts/core';

/** The numbers that a method models; nothing if the evaluation lacks some. */
export type Reader = (evaluation: Evaluation) => Float64Array | undefined;

export interface Jacobian {
  /** One for each variable. It is 0 where no neighbour succeeded. */
  readonly columns: Float64Array[];
  /** How far along its axis each difference reached; 0 if none was taken. */
  readonly offsets: number[];
  readonly hasGaps: boolean;
}

export function quotientsOf(from: Float64Array, to: Float64Array, width: number): Float64Array {
  const quotients = new Float64Array(from.length);
  for (let i = 0; i < from.length; i++) quotients[i] = (to[i] - from[i]) / width;
  return quotients;
}

/**
 * One-sided differences in one batch. `sides` lists the offsets for each axis: where the neighbour
 * at one fails, the next is tried. `origins` can move an axis's first try to a point near the centre.
 */
export function* jacobianAt(
  center: Evaluation,
  read: Reader,
  sides: readonly (readonly number[])[],
  context: Pick<SearchContext, 'evaluate'>,
  origins: readonly (Evaluation | undefined)[] = [],
): Search<Jacobian> {
  const base = read(center) ?? new Float64Array();
  const columns: Float64Array[] = sides.map(() => new Float64Array(base.length));
  const offsets = sides.map(() => 0);
  let open = [...sides.keys()].filter((axis) => sides[axis].length > 0);
  let hasGaps = false;
  for (let attempt = 0; open.length > 0; attempt++) {
    const originOf = (axis: number) => (attempt === 0 ? origins.at(axis) : undefined) ?? center;
    const neighbours = yield* context.evaluate(
      open.map((axis) => {
        const { point } = originOf(axis);
        return point.with(axis, point[axis] + sides[axis][attempt]);
      }),
    );
    open = open.filter((axis, k) => {
      const [origin, numbers] = [originOf(axis), read(neighbours[k])];
      const offset = neighbours[k].point[axis] - origin.point[axis];
      if (numbers?.length !== base.length || offset === 0) {
        hasGaps ||= attempt + 1 === sides[axis].length;
        return attempt + 1 < sides[axis].length;
      }
      const from = origin === center ? base : (read(origin) ?? base);
      [columns[axis], offsets[axis]] = [quotientsOf(from, numbers, offset), offset];
      return false;
    });
  }
  return { columns, offsets, hasGaps };
}

/** The gradient of one of the numbers. */
export function rowOf(columns: readonly Float64Array[], index: number): Float64Array {
  const row = new Float64Array(columns.length);
  for (let i = 0; i < row.length; i++) row[i] = columns[i][index];
  return row;
}
