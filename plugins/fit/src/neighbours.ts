import type { Point, Run } from '@globalts/core';

/** A variable with more levels than these, as one that a format rounds, has a slope. */
const FINE_LEVELS = 1000;

export const smoothAxesOf = (run: Run) =>
  presentAxesOf(run).filter((axis) => run.grid.levels[axis] > FINE_LEVELS);

/** Those that exist at the best point. */
export function presentAxesOf({ box, grid, best }: Run): number[] {
  const absent = (best && grid.conditions?.absentAt(best.point)) ?? [];
  return [...box.lower.keys()].filter((axis) => !absent.includes(axis));
}

/** One variable about a point, in the user's units. */
export class Variable {
  readonly value: number;
  /** The distances to its bounds. */
  readonly below: number;
  readonly above: number;

  constructor(
    private readonly run: Run,
    private readonly point: Point,
    readonly axis: number,
  ) {
    this.value = this.valueIn(point);
    this.below = this.value - run.units.valueAt(axis, -1);
    this.above = run.units.valueAt(axis, 1) - this.value;
  }

  /** The sign of the way to the farther bound. */
  get inward(): number {
    return this.above >= this.below ? 1 : -1;
  }

  /** Its size, or where that is 0 a small part of its range. */
  get size(): number {
    const nearby = this.point.with(this.axis, this.point[this.axis] + this.inward * 0.01);
    return Math.abs(this.value) || Math.abs(this.valueIn(nearby));
  }

  /** The shortest change that the coordinates, or the variable's levels, can make well. */
  get resolution(): number {
    const { run, point, axis, inward, value } = this;
    const next = run.integerAxes.includes(axis)
      ? run.grid.step(point, axis, inward)
      : point.with(axis, point[axis] + inward * 8 * Number.EPSILON);
    return Math.max(Math.abs(this.valueIn(next) - value), 8 * Number.EPSILON * Math.abs(value));
  }

  valueIn(point: Point): number {
    return this.run.units.valueAt(this.axis, point[this.axis]);
  }

  shifted(offset: number, point = this.point): Point {
    return point.with(this.axis, this.run.units.coordinateOf(this.axis, this.value + offset));
  }
}
