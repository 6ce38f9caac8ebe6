import { clamp, packed, type Point } from '../geometry/point';
import type { Grid, LocalOptimizer, Units } from '../interfaces';
import { quote } from '../messages';
import { axisFor, type Axis } from './axis';
import type { Bounds } from './bounds';
import { absentIn, putToRest } from './conditions';
import type { Problem } from './problem';
import { namesOf, type Space } from './variables';

/** A variable this near to a bound, in a box that is 2 wide, lies on it. */
const ON_BOUND = 1e-7;

/** With more combinations of the switching variables, the points of a grid are not counted. */
const MOST_BRANCHES = 10_000;

/** How a run keeps to the requirements of its problem. */
export interface Repair {
  /** The point that is evaluated in place of this one. It is the same if it meets them. */
  apply(point: Point): Point;
  /** Is applied to every local optimizer. */
  forSearch(optimizer: LocalOptimizer): LocalOptimizer;
  /** How many points of a grid meet them; Infinity if they were not counted. */
  readonly gridSize: number;
}

/** Maps the algorithms' box, [-1, 1] in each free variable, onto the user's. */
export class Domain implements Space {
  readonly bounds: Bounds;
  readonly variables: Space['variables'];
  readonly dimension: number;
  readonly scaledStart: Point | undefined;
  readonly scaledStarts: readonly Point[];
  /** The scaled coordinates that stand for whole numbers. */
  readonly integerAxes: readonly number[];
  readonly grid: Grid;
  readonly units: Units;
  private readonly axes: Axis[] = [];
  /** A point of the user's box with the fixed variables filled in. */
  private readonly template: number[];
  /** Where every variable is a plain range: their lines in a row, which saves a call for each. */
  private lines: Float64Array | undefined = undefined;

  constructor(
    { bounds, variables, roundings, start, starts = [] }: Space & Pick<Problem, 'start' | 'starts'>,
    readonly repair?: Repair,
  ) {
    this.bounds = bounds;
    this.variables = variables;
    this.template = packed(bounds.map(([min]) => min));
    bounds.forEach(([min, max], position) => {
      if (min < max)
        this.axes.push(
          axisFor(
            position,
            min,
            max,
            variables?.[position],
            start?.[position] ?? NaN,
            roundings?.[position],
          ),
        );
    });
    this.dimension = this.axes.length;
    this.scaledStart = start && this.axes.map((axis) => axis.scaledStart);
    const lines = this.axes.flatMap(({ line }) => line ?? []);
    if (lines.length === 4 * bounds.length) this.lines = Float64Array.from(lines);
    this.scaledStarts = starts.map((x) => this.pin(x));
    const kinds = this.axes.map(({ position }) => variables?.[position]);
    this.integerAxes = this.axes.flatMap(({ isDiscrete }, i) => (isDiscrete ? [i] : []));
    this.units = {
      stretchedAxes: this.axes.flatMap(({ isStretched }, i) => (isStretched ? [i] : [])),
      positions: this.axes.map(({ position }) => position),
      valueAt: (axis, coordinate) => this.axes[axis].unscale(coordinate),
      coordinateOf: (axis, value) => {
        const [min, max] = [-1, 1].map((end) => this.axes[axis].unscale(end));
        return this.axes[axis].scale(clamp(value, min, max));
      },
    };
    const switches =
      variables?.flatMap(({ when = [] }) => when.map(({ position }) => position)) ?? [];
    this.grid = {
      choiceAxes: kinds.flatMap((kind, i) => (kind?.choices ? [i] : [])),
      levels: this.axes.map((axis) => axis.levels),
      step: (point, axis, count) => this.shift(point, axis, count),
      snap: (point) => this.snap(point),
      ...(switches.length > 0 && {
        conditions: {
          switchAxes: this.axesAt(switches),
          absentAt: (point) => this.absentAt(point),
        },
      }),
    };
  }

  /** The number of different points; Infinity if they cannot be counted. */
  get size(): number {
    const { levels, conditions } = this.grid;
    const { switchAxes = [] } = conditions ?? {};
    const productOver = (axes: readonly number[]) =>
      axes.reduce((all, axis) => all * levels[axis], 1);
    if (productOver(switchAxes) > MOST_BRANCHES) return Infinity;
    let branches: Point[] = [levels.map(() => -1)];
    for (const axis of switchAxes)
      branches = branches.flatMap((point) =>
        Array.from({ length: levels[axis] }, (_, level) => this.shift(point, axis, level)),
      );
    const distinct = new Map(
      branches.map((point) => [this.snap(point).join(), this.absentAt(point)]),
    );
    const freeOf = (absent: readonly number[]) =>
      [...levels.keys()].filter((axis) => !switchAxes.includes(axis) && !absent.includes(axis));
    return [...distinct.values()].reduce((sum, absent) => sum + productOver(freeOf(absent)), 0);
  }

  /** A fresh array within the bounds, or nothing if a coordinate is not a number. */
  unscale(point: Point): number[] | undefined {
    const { axes, lines } = this;
    const x = this.template.slice();
    if (lines) return alongLines(point, lines, x);
    for (let i = 0; i < axes.length; i++) {
      const coordinate = axes[i].unscale(point[i]);
      if (Number.isNaN(coordinate)) return undefined;
      x[axes[i].position] = coordinate;
    }
    return this.grid.conditions ? putToRest(x, this) : x;
  }

  scale(x: readonly number[]): Point {
    return this.axes.map((axis) => axis.scale(x[axis.position]));
  }

  /** As `scale`, for a point that must come back exactly. */
  pin(x: readonly number[]): Point {
    this.lines = undefined;
    return this.axes.map((axis) => axis.pin(x[axis.position]));
  }

  /** The user's form of a point that has been evaluated. */
  locate(point: Point): number[] {
    const x = this.unscale(this.repair?.apply(point) ?? point);
    if (!x) throw new RangeError(`${quote(point)} is not a point of the box.`);
    return x;
  }

  contains(x: readonly number[]): boolean {
    const absent = absentIn(x, this.variables);
    return this.bounds.every(([min, max], i) => absent.has(i) || (x[i] >= min && x[i] <= max));
  }

  /** The scaled coordinates of the variables at these positions, as far as they are free. */
  axesAt(positions: readonly number[]): number[] {
    return this.axes.flatMap(({ position }, i) => (positions.includes(position) ? [i] : []));
  }

  /** The names of the free variables in which `x` lies on a bound. */
  onBounds(x: readonly number[], freeAxes: readonly number[] = []): string[] {
    const names = namesOf(this);
    const absent = absentIn(x, this.variables);
    const isOnBound = (axis: Axis, place: number) => {
      const coordinate = x[axis.position];
      if (absent.has(axis.position)) return false;
      if (this.variables?.[axis.position].choices || freeAxes.includes(place)) return false;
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
    if (this.integerAxes.length === 0 && !this.grid.conditions) return point;
    const snapped = point.slice();
    for (const axis of this.absentAt(point)) snapped[axis] = 0;
    for (const axis of this.integerAxes) snapped[axis] = this.axes[axis].shift(snapped[axis], 0);
    return snapped;
  }

  private absentAt(point: Point): number[] {
    if (!this.grid.conditions) return [];
    return this.axesAt([...absentIn(this.unscale(point) ?? this.template, this.variables)]);
  }
}

function alongLines(point: Point, lines: Float64Array, x: number[]): number[] | undefined {
  for (let i = 0, k = 0; i < x.length; i++, k += 4) {
    const scaled = point[i];
    if (scaled > -1 && scaled < 1)
      x[i] = clamp(lines[k] + lines[k + 1] * scaled, lines[k + 2], lines[k + 3]);
    else if (scaled <= -1) x[i] = lines[k + 2];
    else if (scaled >= 1) x[i] = lines[k + 3];
    else return undefined;
  }
  return x;
}
