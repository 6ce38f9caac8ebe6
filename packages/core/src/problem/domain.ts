import { clamp, packed, type Point } from '../geometry/point';
import { quote } from '../messages';
import type { Bounds } from './bounds';
import { REACH_OF_INFINITY, Stretch } from './stretch';
import { namesOf, type Space, type VariableKind } from './variables';

/** A variable this near to a bound, in a box that is 2 wide, lies on it. */
const ON_BOUND = 1e-7;

/** A free variable. */
class Axis {
  private readonly isInteger: boolean;
  private readonly isLog: boolean;
  private readonly middle: number;
  private readonly halfWidth: number;
  private readonly min: number;
  private readonly max: number;
  private readonly stretch: Stretch | undefined;
  readonly scaledStart: number;

  /** Scaling rounds, so the start keeps both of its forms and is evaluated exactly as given. */
  constructor(
    readonly position: number,
    min: number,
    max: number,
    kind: VariableKind | undefined,
    private readonly start: number,
  ) {
    this.isInteger = kind?.integer ?? false;
    this.isLog = kind?.log ?? false;
    const size = this.isLog ? start : Math.max(Math.abs(start), 1);
    const reach = Math.min(REACH_OF_INFINITY * size, Number.MAX_VALUE);
    this.min = min === -Infinity ? -reach : min;
    this.max = max === Infinity ? reach : max;
    // The first and the last whole number get as wide a share as the others.
    const margin = this.isInteger ? 0.5 : 0;
    const [lower, upper] = [this.min - margin, this.max + margin].map((end) =>
      this.isLog ? Math.log(end) : end,
    );
    // Halving first keeps the widest boxes from overflowing.
    this.middle = lower / 2 + upper / 2;
    this.halfWidth = upper / 2 - lower / 2;
    this.stretch = this.isLog ? undefined : Stretch.between(lower, upper, start);
    this.scaledStart = this.scale(start);
  }

  scale(x: number): number {
    if (!this.isInteger && (x === this.min || x === this.max)) return x === this.min ? -1 : 1;
    if (this.stretch) return this.stretch.scale(x);
    return clamp(((this.isLog ? Math.log(x) : x) - this.middle) / this.halfWidth, -1, 1);
  }

  /** NaN for NaN. */
  unscale(scaled: number): number {
    if (scaled === this.scaledStart) return this.start;
    if (scaled <= -1) return this.min;
    if (scaled >= 1) return this.max;
    let x = this.stretch ? this.stretch.unscale(scaled) : this.middle + this.halfWidth * scaled;
    if (this.isLog) x = Math.exp(x);
    if (this.isInteger) x = Math.round(x) + 0;
    return clamp(x, this.min, this.max);
  }

  /** The scaled place of the value that lies `offset` further, within the bounds. */
  shift(scaled: number, offset: number): number {
    return this.scale(clamp(this.unscale(scaled) + offset, this.min, this.max));
  }
}

/** Maps the algorithms' box, [-1, 1] in each free variable, onto the user's. */
export class Domain implements Space {
  readonly bounds: Bounds;
  readonly variables: Space['variables'];
  readonly dimension: number;
  readonly scaledStart: Point | undefined;
  /** The scaled coordinates that stand for whole numbers. */
  readonly integerAxes: readonly number[];
  private readonly axes: Axis[] = [];
  /** A point of the user's box with the fixed variables filled in. */
  private readonly template: number[];

  constructor({ bounds, variables, start }: Space & { readonly start?: readonly number[] }) {
    this.bounds = bounds;
    this.variables = variables;
    this.template = packed(bounds.map(([min]) => min));
    bounds.forEach(([min, max], position) => {
      if (min < max)
        this.axes.push(
          new Axis(position, min, max, variables?.[position], start?.[position] ?? NaN),
        );
    });
    this.dimension = this.axes.length;
    this.scaledStart = start && this.axes.map((axis) => axis.scaledStart);
    this.integerAxes = this.axes.flatMap(({ position }, i) =>
      variables?.[position].integer ? [i] : [],
    );
  }

  /** A fresh array within the bounds, or nothing if a coordinate is not a number. */
  unscale(point: Point): number[] | undefined {
    const { axes } = this;
    const x = this.template.slice();
    for (let i = 0; i < axes.length; i++) {
      const coordinate = axes[i].unscale(point[i]);
      if (Number.isNaN(coordinate)) return undefined;
      x[axes[i].position] = coordinate;
    }
    return x;
  }

  scale(x: readonly number[]): Point {
    return this.axes.map((axis) => axis.scale(x[axis.position]));
  }

  /** The user's form of a point that has been evaluated. */
  locate(point: Point): number[] {
    const x = this.unscale(point);
    if (!x) throw new RangeError(`${quote(point)} is not a point of the box.`);
    return x;
  }

  /** The names of the free variables in which `x` lies on a bound. */
  onBounds(x: readonly number[]): string[] {
    const names = namesOf(this);
    const isOnBound = (axis: Axis) => {
      const coordinate = x[axis.position];
      return (
        Math.abs(axis.scale(coordinate)) >= 1 - ON_BOUND ||
        this.bounds[axis.position].includes(coordinate)
      );
    };
    return this.axes.filter(isOnBound).map(({ position }) => names[position]);
  }

  /** The point with one integer variable changed by `offset`. */
  shift(point: Point, axis: number, offset: number): Point {
    return point.with(axis, this.axes[axis].shift(point[axis], offset));
  }

  /** The one form of all the points that round to the same whole numbers. */
  snap(point: Point): Point {
    return this.integerAxes.reduce((snapped, axis) => this.shift(snapped, axis, 0), point);
  }
}
