import {
  clamp,
  subtract,
  vector,
  type Box,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';

/** The first and second derivative along each axis. */
export interface Derivatives {
  readonly gradient: Point;
  readonly curvatures: Point;
}

/** How far apart two values near `value` can be through rounding alone. */
export function roundingOf(value: number): number {
  return 4 * Number.EPSILON * Math.abs(value);
}

export function alongAxis(point: Point, axis: number, offset: number, box: Box): number[] {
  const neighbour = point.slice();
  neighbour[axis] = clamp(point[axis] + offset, box.lower[axis], box.upper[axis]);
  return neighbour;
}

/** Two offsets that stay in the box: one to each side, or both inward next to a face. */
function offsetsAt(point: Point, axis: number, spacing: number, box: Box): [number, number] {
  const above = box.upper[axis] - point[axis];
  const below = point[axis] - box.lower[axis];
  const step = Math.min(spacing, (above + below) / 4);
  if (above < step) return [-step, -2 * step];
  return [step, below < step ? 2 * step : -step];
}

/** The slopes of the chords to `count` neighbours on each axis, evaluated as one batch. */
function* chords(
  { point, value }: Sample,
  axes: readonly number[],
  count: 1 | 2,
  spacing: number,
  box: Box,
): Search<{ offset: number; slope: number }[]> {
  const neighbours: Point[] = [];
  for (const axis of axes) {
    const offsets = offsetsAt(point, axis, spacing, box);
    for (let k = 0; k < count; k++) neighbours.push(alongAxis(point, axis, offsets[k], box));
  }
  const values = (yield neighbours) as number[];
  return neighbours.map((neighbour, k) => {
    const axis = axes[Math.floor(k / count)];
    const offset = neighbour[axis] - point[axis];
    return { offset, slope: offset === 0 ? 0 : (values[k] - value) / offset };
  });
}

/** n evaluations. The `curvatures` of an earlier point cancel most of the truncation error. */
export function* forwardDifferences(
  center: Sample,
  spacing: number,
  curvatures: Point,
  box: Box,
): Search<Derivatives> {
  const found = yield* chords(center, [...center.point.keys()], 1, spacing, box);
  const gradient = curvatures.map(
    (curvature, axis) => found[axis].slope - (curvature * found[axis].offset) / 2,
  );
  return { gradient, curvatures };
}

/** Two evaluations for each of the `axes`, with a parabola through them and the centre. */
export function* centralDifferences(
  center: Sample,
  spacing: number,
  box: Box,
  axes = [...center.point.keys()],
): Search<Derivatives> {
  const found = yield* chords(center, axes, 2, spacing, box);
  const gradient = vector(center.point.length);
  const curvatures = vector(center.point.length);
  axes.forEach((axis, k) => {
    const [first, second] = [found[2 * k], found[2 * k + 1]];
    if (first.offset === second.offset) return;
    curvatures[axis] = (2 * (first.slope - second.slope)) / (first.offset - second.offset);
    gradient[axis] = first.slope - (curvatures[axis] * first.offset) / 2;
  });
  return { gradient, curvatures };
}

/** The differences of this order between evenly spaced values. They lessen a smooth course, and enlarge noise. */
export function differenced(values: readonly number[], order: number): readonly number[] {
  return order === 0
    ? values
    : differenced(subtract(values.slice(1), values.slice(0, -1)), order - 1);
}
