import { InputError } from '../errors';
import { clamp, vector, type Point } from '../geometry/point';
import { quote } from '../messages';

export const MAX_DIMENSION = 1000;

export type Bounds = readonly (readonly [min: number, max: number])[];

/** Throws unless `count` variables are allowed. */
export function checkDimension(count: number, place: string): void {
  if (!Number.isInteger(count) || count < 1 || count > MAX_DIMENSION) {
    throw new InputError(
      `${place}: ${count} variables were given; 1 to ${MAX_DIMENSION} are allowed.`,
    );
  }
}

/** Throws unless `pair` is the range of one variable. */
export function checkRange(pair: unknown, place: string): asserts pair is Bounds[number] {
  if (!Array.isArray(pair) || pair.length !== 2 || !pair.every(Number.isFinite)) {
    throw new InputError(
      `${place}: expected two finite numbers, [min, max]; received ${quote(pair)}.`,
    );
  }
  const [min, max] = pair as [number, number];
  if (min > max) {
    throw new InputError(
      `${place}: the bounds are reversed; the lower, ${min}, is above the upper, ${max}.`,
    );
  }
}

export function checkBounds(bounds: unknown, place: string): asserts bounds is Bounds {
  if (!Array.isArray(bounds)) {
    throw new InputError(
      `${place}: expected one [min, max] for each variable, such as [[-5, 5], [0, 1]]; received ${quote(bounds)}.`,
    );
  }
  checkDimension(bounds.length, place);
  for (let i = 0; i < bounds.length; i++) checkRange(bounds[i], `${place}[${i}]`);
}

function checkStart(start: readonly number[], bounds: Bounds): void {
  if (start.length !== bounds.length) {
    throw new InputError(
      `start: expected ${bounds.length} numbers, one for each variable; received ${quote(start)}.`,
    );
  }
  bounds.forEach(([min, max], i) => {
    if (!(start[i] >= min && start[i] <= max)) {
      throw new InputError(
        `start[${i}]: expected a number from ${min} to ${max}; received ${quote(start[i])}.`,
      );
    }
  });
}

/** A free variable. */
interface Axis {
  readonly position: number;
  readonly min: number;
  readonly max: number;
  readonly middle: number;
  readonly halfWidth: number;
  /** Scaling rounds, so the start keeps both of its forms and is evaluated exactly as given. */
  readonly start: number;
  readonly scaledStart: number;
}

function scaleOn(
  x: number,
  { min, max, middle, halfWidth }: Pick<Axis, 'min' | 'max' | 'middle' | 'halfWidth'>,
): number {
  return x === min ? -1 : x === max ? 1 : clamp((x - middle) / halfWidth, -1, 1);
}

/** Maps the algorithms' box, [-1, 1] in each free variable, onto the user's. */
export class Domain {
  readonly dimension: number;
  readonly scaledStart: Point | undefined;
  private readonly axes: Axis[] = [];
  /** A point of the user's box with the fixed variables filled in. */
  private readonly template: number[];

  constructor(
    readonly bounds: Bounds,
    readonly start?: readonly number[],
  ) {
    if (start) checkStart(start, bounds);
    this.template = vector(bounds.length);
    bounds.forEach(([min, max], position) => {
      this.template[position] = min;
      if (min === max) return;
      // Halving first keeps the widest boxes from overflowing.
      const middle = min / 2 + max / 2;
      const halfWidth = max / 2 - min / 2;
      const given = start?.[position] ?? NaN;
      const scaledStart = scaleOn(given, { min, max, middle, halfWidth });
      this.axes.push({ position, min, max, middle, halfWidth, start: given, scaledStart });
    });
    this.dimension = this.axes.length;
    this.scaledStart = start && this.axes.map((axis) => axis.scaledStart);
  }

  /** A fresh array within the bounds, or nothing if a coordinate is not a number. */
  unscale(point: Point): number[] | undefined {
    const { axes } = this;
    const x = this.template.slice();
    for (let i = 0; i < axes.length; i++) {
      const axis = axes[i];
      const scaled = point[i];
      if (scaled === axis.scaledStart) x[axis.position] = axis.start;
      else if (scaled <= -1) x[axis.position] = axis.min;
      else if (scaled >= 1) x[axis.position] = axis.max;
      else if (scaled > -1)
        x[axis.position] = clamp(axis.middle + axis.halfWidth * scaled, axis.min, axis.max);
      else return undefined;
    }
    return x;
  }

  scale(x: readonly number[]): Point {
    return this.axes.map((axis) => scaleOn(x[axis.position], axis));
  }

  /** The user's form of a point that has been evaluated. */
  locate(point: Point): number[] {
    const x = this.unscale(point);
    if (!x) throw new RangeError(`${quote(point)} is not a point of the box.`);
    return x;
  }
}
