import type { Evaluation, Point, Search, SearchContext } from '@globalts/core';
import {
  addScaled,
  differenced,
  inner,
  jacobianAt,
  type Jacobian,
  type Reader,
} from '@globalts/numerics';
import { shortestStep, type Plane } from './quadratic-program';

export interface Stencil {
  /** For each variable; 0 leaves it out. An integer variable takes one whole step. */
  readonly spacings: readonly number[];
  /** Inequalities, as seen from the centre, that no neighbour should cross. */
  readonly walls?: readonly Plane[];
}

const [SCATTER_SPACING, SCATTER_WIDENING, WIDEST_SCATTER_SPACING] = [2e-5, 20, 0.01];

function isClear({ walls = [] }: Stencil, axis: number, offset: number): boolean {
  return walls.every(({ normal, level }) => normal[axis] * offset <= Math.max(-level, 0));
}

/** For each variable, the offsets that keep to the box and to whole numbers. One that keeps to the walls comes first. */
export function sidesAt(point: Point, stencil: Stencil, context: SearchContext): number[][] {
  return point.map((_, axis) =>
    offsetsAlong(axis, point, stencil.spacings[axis], context).sort(
      (a, b) => Number(isClear(stencil, axis, b)) - Number(isClear(stencil, axis, a)),
    ),
  );
}

/** Forward differences to those sides. */
export function* jacobianWithin(
  center: Evaluation,
  read: Reader,
  stencil: Stencil,
  context: SearchContext,
): Search<Jacobian> {
  const { point } = center;
  const { spacings, walls = [] } = stencil;
  const sides = sidesAt(point, stencil, context);

  // Where both sides cross a wall, the difference leans inward, and the lean is measured apart.
  const isHemmedIn = (axis: number) =>
    sides[axis].length > 0 &&
    !isClear(stencil, axis, sides[axis][0]) &&
    !context.integerAxes.includes(axis);
  const hemmedIn = [...point.keys()].filter(isHemmedIn);
  const room = Math.max(...hemmedIn.map((axis) => spacings[axis]));
  const inside = hemmedIn.length > 0 ? yield* pointInside(center, room, walls, context) : undefined;
  const lean = inside && read(inside)?.length === read(center)?.length ? inside : undefined;
  const origins = point.map((_, axis) => (lean && hemmedIn.includes(axis) ? lean : undefined));
  return yield* jacobianAt(center, read, sides, context, origins);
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
function* pointInside(
  center: Evaluation,
  room: number,
  walls: readonly Plane[],
  context: SearchContext,
): Search<Evaluation | undefined> {
  const { box, integerAxes } = context;
  const limitsOn = (side: Point, sign: number) =>
    center.point.map((x, i) => (integerAxes.includes(i) ? 0 : side[i] - x + sign * room));
  const step = shortestStep(
    walls.map(({ normal, level }) => ({ normal, level: level + 1.01 * room })),
    { lower: limitsOn(box.lower, 1), upper: limitsOn(box.upper, -1) },
  );
  if (!step || inner(step, step) > (1e3 * room) ** 2) return undefined;
  addScaled(step, 1, Float64Array.from(center.point));
  return (yield* context.evaluate([Array.from(step)]))[0];
}

/**
 * The scatter of each number along a short line, from its fourth differences. It shows rounded
 * outputs and the tolerance of a solver, against which differences need a wider spacing.
 */
export function* scatterAt(
  center: Evaluation,
  read: Reader,
  context: SearchContext,
  firstSpacing = SCATTER_SPACING,
): Search<Float64Array | undefined> {
  const { lower, upper } = context.box;
  const toward = context.random.pointIn({
    lower: center.point.map((x, i) => Math.max(lower[i], x - 2)),
    upper: center.point.map((x, i) => Math.min(upper[i], x + 2)),
  });
  const way = center.point.map((x, i) => (context.integerAxes.includes(i) ? 0 : toward[i] - x));
  let rows: Float64Array[] = [];
  for (
    let spacing = Math.min(firstSpacing, SCATTER_SPACING);
    spacing <= WIDEST_SCATTER_SPACING;
    spacing *= SCATTER_WIDENING
  ) {
    const unit = spacing / Math.max(...way.map(Math.abs));
    if (!(unit < Infinity)) return undefined;
    const line = yield* context.evaluate(
      [1, 2, 3, 4, 5].map((k) => center.point.map((x, i) => x + k * unit * way[i])),
    );
    rows = [center, ...line].map(read).filter((row) => row !== undefined);
    if (rows.length < 6) return undefined;
    // Coarse rounding shows only on a line along which the numbers take several values (Moré and Wild).
    const counts = rows[0].map((_, i) => new Set(rows.map((row) => row[i])).size);
    if (counts.some((count) => count === rows.length)) break;
  }
  // Differencing four times multiplies the variance by 70.
  return rows[0].map(
    (_, i) =>
      Math.hypot(
        ...differenced(
          rows.map((row) => row[i]),
          4,
        ),
      ) / Math.sqrt(2 * 70),
  );
}
