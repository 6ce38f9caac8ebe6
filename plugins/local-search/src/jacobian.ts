// Differences of all that an evaluation gives, for the methods that model each output by itself.
import type { Evaluation, Point, Search, SearchContext } from '@globalts/core';
import { addScaled, inner } from './matrix';
import { shortestStep, type Plane } from './sqp/quadratic-program';

/** The numbers that a method models; nothing if the evaluation lacks some. */
export type Reader = (evaluation: Evaluation) => Float64Array | undefined;

export interface Jacobian {
  /** One for each variable. It is 0 where no neighbour succeeded. */
  readonly columns: Float64Array[];
  /** How far along its axis each difference reached; 0 if none was taken. */
  readonly offsets: number[];
  readonly hasGaps: boolean;
}

export interface Stencil {
  /** For each variable; 0 leaves it out. An integer variable takes one whole step. */
  readonly spacings: readonly number[];
  /** Inequalities, as seen from the centre, that no neighbour should cross. */
  readonly walls?: readonly Plane[];
}

const SCATTER_SPACING = 2e-5;

/** The gradient of one of the numbers. */
export function rowOf(columns: readonly Float64Array[], index: number): Float64Array {
  return new Float64Array(columns.map((column) => column[index]));
}

/** Forward differences in one batch. Where a neighbour fails, the other side is tried. */
export function* jacobianAt(
  center: Evaluation,
  read: Reader,
  { spacings, walls = [] }: Stencil,
  context: SearchContext,
): Search<Jacobian> {
  const { point } = center;
  const base = read(center) ?? new Float64Array();
  const columns = point.map(() => new Float64Array(base.length));
  const offsets = point.map(() => 0);
  const isClear = (axis: number, offset: number) =>
    walls.every(({ normal, level }) => normal[axis] * offset <= Math.max(-level, 0));
  const sides = point.map((_, axis) =>
    offsetsAlong(axis, point, spacings[axis], context).sort(
      (a, b) => Number(isClear(axis, b)) - Number(isClear(axis, a)),
    ),
  );

  // Where both sides cross a wall, the difference leans inward, and the lean is measured apart.
  const isHemmedIn = (axis: number) =>
    sides[axis].length > 0 && !isClear(axis, sides[axis][0]) && !context.integerAxes.includes(axis);
  const hemmedIn = [...point.keys()].filter(isHemmedIn);
  const lean =
    hemmedIn.length > 0
      ? yield* measureLean(
          center,
          base,
          read,
          Math.max(...hemmedIn.map((axis) => spacings[axis])),
          walls,
          context,
        )
      : undefined;

  let open = [...point.keys()].filter((axis) => sides[axis].length > 0);
  let gaps = 0;
  for (let attempt = 0; open.length > 0; attempt++) {
    const leanOf = (axis: number) => (attempt === 0 && hemmedIn.includes(axis) ? lean : undefined);
    const origins = open.map((axis) => leanOf(axis) ?? { point, numbers: base });
    const neighbours = yield* context.evaluate(
      open.map((axis, k) =>
        origins[k].point.with(axis, origins[k].point[axis] + sides[axis][attempt]),
      ),
    );
    open = open.filter((axis, k) => {
      const numbers = read(neighbours[k]);
      const offset = neighbours[k].point[axis] - origins[k].point[axis];
      if (numbers?.length !== base.length || offset === 0) {
        if (attempt + 1 === sides[axis].length) gaps++;
        return attempt + 1 < sides[axis].length;
      }
      const from = origins[k].numbers;
      for (let i = 0; i < base.length; i++) columns[axis][i] = (numbers[i] - from[i]) / offset;
      offsets[axis] = offset;
      return false;
    });
  }
  return { columns, offsets, hasGaps: gaps > 0 };
}

/** The offsets that stay in the box, toward its middle first. */
function offsetsAlong(
  axis: number,
  point: Point,
  spacing: number,
  context: SearchContext,
): number[] {
  if (spacing === 0) return [];
  const { lower, upper } = context.box;
  const x = point[axis];
  const signs = x - lower[axis] > upper[axis] - x ? [-1, 1] : [1, -1];
  const offsets = context.integerAxes.includes(axis)
    ? signs.map((sign) => context.grid.step(point, axis, sign)[axis] - x)
    : signs.map((sign) => sign * Math.min(spacing, (upper[axis] - lower[axis]) / 2));
  return offsets.filter(
    (offset) => offset !== 0 && x + offset >= lower[axis] && x + offset <= upper[axis],
  );
}

/** A point nearby that has `room` to every wall and face. */
function* measureLean(
  center: Evaluation,
  base: Float64Array,
  read: Reader,
  room: number,
  walls: readonly Plane[],
  context: SearchContext,
): Search<{ point: Point; numbers: Float64Array } | undefined> {
  const { box, integerAxes } = context;
  const limitsOn = (side: Point, sign: number) =>
    center.point.map((x, i) => (integerAxes.includes(i) ? 0 : side[i] - x + sign * room));
  const step = shortestStep(
    walls.map(({ normal, level }) => ({ normal, level: level + 1.01 * room })),
    { lower: limitsOn(box.lower, 1), upper: limitsOn(box.upper, -1) },
  );
  if (!step || inner(step, step) > (1e3 * room) ** 2) return undefined;
  addScaled(step, 1, Float64Array.from(center.point));
  const [inside] = yield* context.evaluate([Array.from(step)]);
  const numbers = read(inside);
  return numbers?.length === base.length ? { point: inside.point, numbers } : undefined;
}

/**
 * The scatter of each number along a short line, from its fourth differences. It shows rounded
 * outputs and the tolerance of a solver, against which differences need a wider spacing.
 */
export function* scatterAt(
  center: Evaluation,
  read: Reader,
  context: SearchContext,
): Search<Float64Array | undefined> {
  const toward = context.random.pointIn(context.box);
  const way = center.point.map((x, i) => (context.integerAxes.includes(i) ? 0 : toward[i] - x));
  const unit = SCATTER_SPACING / Math.max(...way.map(Math.abs));
  if (!(unit < Infinity)) return undefined;
  const line = yield* context.evaluate(
    [1, 2, 3, 4, 5].map((k) => center.point.map((x, i) => x + k * unit * way[i])),
  );
  const rows = [center, ...line].map(read).filter((row) => row !== undefined);
  if (rows.length < 6) return undefined;
  const fourth = (from: number, i: number) =>
    [1, -4, 6, -4, 1].reduce((sum, weight, k) => sum + weight * rows[from + k][i], 0);
  return rows[0].map((_, i) => Math.sqrt((fourth(0, i) ** 2 + fourth(1, i) ** 2) / 140));
}
