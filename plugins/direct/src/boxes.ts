import { vector, type Point, type Sample } from '@globalts/core';

const FIRST_CAPACITY = 256;

/**
 * All boxes of a run, each known by a number.
 *
 * A box's centre differs in one coordinate from that of the division that made it. So only a
 * division stores a whole point, and a box takes 24 bytes whatever the dimension.
 */
export class Boxes {
  /** The value at the centre. */
  values = new Float64Array(FIRST_CAPACITY);
  /** The number of trisections that led to the box. It settles the lengths of the sides. */
  depths = new Uint16Array(FIRST_CAPACITY);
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

  /** A box that has never been cut. */
  addRoot(center: Point): number {
    const division = this.addDivision();
    this.centers.set(center, division * this.dimension);
    return this.addBox(division, 0, center[0]);
  }

  /** Makes the box the middle of a new division, from which its neighbours can be added. */
  beginDivision(box: number): void {
    const division = this.addDivision();
    const first = division * this.dimension;
    for (let axis = 0; axis < this.dimension; axis++) {
      this.centers[first + axis] = this.coordinate(box, axis);
      this.cutDepths[first + axis] = this.isLongest(box, axis) ? this.depths[box] + 1 : 0;
    }
    this.leave(this.divisions[box]);
    this.divisions[box] = division;
    this.users[division]++;
  }

  addNeighbour(middle: number, axis: number, offset: number): number {
    const box = this.addBox(this.divisions[middle], axis, this.coordinate(middle, axis) + offset);
    this.depths[box] = this.depths[middle];
    return box;
  }

  /** Cuts off the thirds on either side of the middle, around two opposite neighbours. */
  trisect(middle: number, below: number, above: number): void {
    const depth = ++this.depths[middle];
    this.depths[below] = this.depths[above] = depth;
    this.cutDepths[this.divisions[middle] * this.dimension + this.movedAxes[below]] = depth;
  }

  /** Gives the box's memory to a later one. */
  forget(box: number): void {
    this.leave(this.divisions[box]);
    this.boxNumbers.giveBack(box);
  }

  /** Every axis is cut once before any is cut again, so after each n cuts the box is a cube. */
  isLongest(box: number, axis: number): boolean {
    const depth = this.depths[box];
    const cutDepth = this.cutDepths[this.divisions[box] * this.dimension + axis];
    return cutDepth > depth || depth % this.dimension === 0;
  }

  /** The box with this value and centre, unless it has been forgotten. */
  find({ point, value }: Sample): number | undefined {
    for (let box = this.values.indexOf(value); box >= 0; box = this.values.indexOf(value, box + 1))
      if (point.every((x, axis) => x === this.coordinate(box, axis))) return box;
    return undefined;
  }

  center(box: number): Point {
    const { centers, dimension } = this;
    const first = this.divisions[box] * dimension;
    const center = this.origin.slice();
    for (let axis = 0; axis < dimension; axis++) center[axis] = centers[first + axis];
    center[this.movedAxes[box]] = this.movedCoordinates[box];
    return center;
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

  private addBox(division: number, movedAxis: number, movedCoordinate: number): number {
    const box = this.boxNumbers.take();
    if (box === this.values.length) {
      this.values = doubled(this.values);
      this.depths = doubled(this.depths);
      this.divisions = doubled(this.divisions);
      this.movedAxes = doubled(this.movedAxes);
      this.movedCoordinates = doubled(this.movedCoordinates);
    }
    this.divisions[box] = division;
    this.movedAxes[box] = movedAxis;
    this.movedCoordinates[box] = movedCoordinate;
    this.users[division]++;
    return box;
  }

  private addDivision(): number {
    const division = this.divisionNumbers.take();
    if (division === this.users.length) {
      this.centers = doubled(this.centers);
      this.cutDepths = doubled(this.cutDepths);
      this.users = doubled(this.users);
    }
    return division;
  }

  private leave(division: number): void {
    if (--this.users[division] === 0) this.divisionNumbers.giveBack(division);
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
