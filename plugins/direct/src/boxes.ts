import { vector, type Point } from '@globalts/core';
import type { BoxRecord, Division } from './trisection';

const FIRST_CAPACITY = 256;

/**
 * The boxes of a master, each known by a number.
 *
 * A box's centre differs in one coordinate from that of the division that made it. So only a
 * division stores a whole point, and a box takes 24 bytes whatever the dimension.
 */
export class Boxes {
  /** The value at the centre. */
  values = new Float64Array(FIRST_CAPACITY);
  /** The number of trisections that led to the box. It settles the lengths of the sides. */
  private depths = new Uint16Array(FIRST_CAPACITY);
  private divisions = new Int32Array(FIRST_CAPACITY);
  private movedAxes = new Uint16Array(FIRST_CAPACITY);
  private movedCoordinates = new Float64Array(FIRST_CAPACITY);
  private readonly boxNumbers = new Numbers();

  // By division: its centre, the depth that its cut along each axis led to, and its boxes in use.
  private centers: Float64Array;
  private cutDepths: Uint16Array;
  private users = new Int32Array(FIRST_CAPACITY);
  private readonly divisionNumbers = new Numbers();

  private readonly origin: Point;

  constructor(readonly dimension: number) {
    this.centers = new Float64Array(FIRST_CAPACITY * dimension);
    this.cutDepths = new Uint16Array(FIRST_CAPACITY * dimension);
    this.origin = vector(dimension);
  }

  /** Returns the number by which its parts are added. It is in use until `release`. */
  addDivision({ box, axes }: Division): number {
    const division = this.divisionNumbers.take();
    if (division === this.users.length) {
      this.centers = doubled(this.centers);
      this.cutDepths = doubled(this.cutDepths);
      this.users = doubled(this.users);
    }
    const first = division * this.dimension;
    for (let axis = 0; axis < this.dimension; axis++) {
      this.centers[first + axis] = box.center[axis];
      this.cutDepths[first + axis] = 0;
    }
    for (let cut = 0; cut < axes.length; cut++)
      this.cutDepths[first + axes[cut]] = box.depth + cut + 1;
    this.users[division]++;
    return division;
  }

  release(division: number): void {
    if (--this.users[division] === 0) this.divisionNumbers.giveBack(division);
  }

  /** A part of a division, whose centre has this coordinate on that axis. */
  add(division: number, axis: number, coordinate: number, depth: number, value: number): number {
    const box = this.boxNumbers.take();
    if (box === this.values.length) {
      this.values = doubled(this.values);
      this.depths = doubled(this.depths);
      this.divisions = doubled(this.divisions);
      this.movedAxes = doubled(this.movedAxes);
      this.movedCoordinates = doubled(this.movedCoordinates);
    }
    this.values[box] = value;
    this.depths[box] = depth;
    this.divisions[box] = division;
    this.movedAxes[box] = axis;
    this.movedCoordinates[box] = coordinate;
    this.users[division]++;
    return box;
  }

  /** Gives the box's memory to a later one. */
  forget(box: number): void {
    this.release(this.divisions[box]);
    this.boxNumbers.giveBack(box);
  }

  recordOf(box: number, size: number): BoxRecord {
    const { centers, cutDepths, dimension } = this;
    const depth = this.depths[box];
    const first = this.divisions[box] * dimension;
    const center = this.origin.slice();
    const longestAxes: number[] = [];
    const isCube = depth % dimension === 0;
    for (let axis = 0; axis < dimension; axis++) {
      center[axis] = centers[first + axis];
      if (isCube || cutDepths[first + axis] > depth) longestAxes.push(axis);
    }
    center[this.movedAxes[box]] = this.movedCoordinates[box];
    return { size, value: this.values[box], center, depth, longestAxes };
  }

  /**
   * By value, then lexicographically by centre, so that the order of arrival does not matter. Where
   * a column mixes shapes, as in DIRECT-L, the larger box wins a tie first: it leaves more to find.
   */
  precedes(a: number, b: number): boolean {
    const { values, depths } = this;
    if (values[a] !== values[b]) return values[a] < values[b];
    if (depths[a] !== depths[b]) return depths[a] < depths[b];
    for (let axis = 0; axis < this.dimension; axis++) {
      const difference = this.coordinate(a, axis) - this.coordinate(b, axis);
      if (difference !== 0) return difference < 0;
    }
    return false;
  }

  private coordinate(box: number, axis: number): number {
    return axis === this.movedAxes[box]
      ? this.movedCoordinates[box]
      : this.centers[this.divisions[box] * this.dimension + axis];
  }
}

/** Hands out 0, 1, 2 and so on, but first those that were given back. */
class Numbers {
  private next = 0;
  private readonly free: number[] = [];

  take(): number {
    return this.free.pop() ?? this.next++;
  }

  giveBack(number: number): void {
    this.free.push(number);
  }
}

function doubled<T extends Float64Array | Int32Array | Uint16Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}
