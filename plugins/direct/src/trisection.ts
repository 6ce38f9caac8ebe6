import type { Box, Point } from '@globalts/core';
import type { Dot } from './hull';

/** A shorter step, in a box that is 2 wide, would be lost to rounding. */
const SHORTEST_STEP = 2 * Number.EPSILON;

/** The length of a side that was 1 long, by the number of times that it has been cut. */
const SIDES = Array.from({ length: 40 }, (_, cuts) => 3 ** -cuts);

/** A box as plain data, in which form it can go from one master to another. */
export interface BoxRecord extends Dot {
  readonly center: Point;
  /** The number of trisections that led to it. */
  readonly depth: number;
  readonly longestAxes: readonly number[];
}

/**
 * A box with the values of its neighbours. Its parts are numbered: the lower and the upper third of
 * each cut, and last the middle.
 */
export interface Division {
  readonly subdomain: number;
  readonly box: BoxRecord;
  /** In the order of the cuts. */
  readonly axes: readonly number[];
  /** One for each part. */
  readonly values: readonly number[];
}

/** The geometry of the boxes in one subdomain. Every axis is cut once before any is cut again. */
export class Trisection {
  /** Boxes of this depth have reached round-off size, and are not divided again. */
  readonly finalDepth: number;
  readonly root: BoxRecord;
  private readonly widths: number[];

  constructor(
    readonly subdomain: number,
    { lower, upper }: Box,
    private readonly locallyBiased: boolean,
  ) {
    this.widths = upper.map((bound, axis) => bound - lower[axis]);
    const narrowest = Math.min(...this.widths);
    const mostCuts = SIDES.findLastIndex((side) => side * narrowest >= SHORTEST_STEP);
    this.finalDepth = mostCuts * lower.length;
    const center = upper.map((bound, axis) => (bound + lower[axis]) / 2);
    const longestAxes = [...lower.keys()];
    this.root = { size: this.sizeAt(0), value: Infinity, center, depth: 0, longestAxes };
  }

  /** The boxes of one size form a column. The largest are in column 0. */
  columnAt(depth: number): number {
    return this.locallyBiased ? this.roundsAt(depth) : depth;
  }

  sizeAt(depth: number): number {
    return this.locallyBiased ? SIDES[this.roundsAt(depth)] : this.diameterAt(depth);
  }

  /** With the subdomain as the unit cube. */
  diameterAt(depth: number): number {
    const dimension = this.widths.length;
    const shortSides = depth % dimension;
    return SIDES[this.roundsAt(depth)] * Math.sqrt(dimension - shortSides + shortSides / 9);
  }

  sidesOf({ depth, longestAxes }: BoxRecord): number[] {
    const rounds = this.roundsAt(depth);
    const sides = this.widths.map((width) => width * SIDES[rounds + 1]);
    for (const axis of longestAxes) sides[axis] = this.widths[axis] * SIDES[rounds];
    return sides;
  }

  /** Along this axis, the centre of the box's lower third (side 0) or of its upper third (side 1). */
  coordinateOf({ center, depth }: BoxRecord, axis: number, side: number): number {
    const step = SIDES[this.roundsAt(depth) + 1] * this.widths[axis];
    return side === 0 ? center[axis] - step : center[axis] + step;
  }

  neighbourOf(box: BoxRecord, axis: number, side: number): Point {
    const point = box.center.slice();
    point[axis] = this.coordinateOf(box, axis, side);
    return point;
  }

  /** Two for each longest side. */
  neighboursOf(box: BoxRecord): Point[] {
    return box.longestAxes.flatMap((axis) =>
      [0, 1].map((side) => this.neighbourOf(box, axis, side)),
    );
  }

  /**
   * Cuts first along the axis with the lowest neighbour, which so gets the largest box. The values
   * of the neighbours begin at `first`.
   */
  divide(box: BoxRecord, trials: readonly number[], first = 0): Division {
    const axes: number[] = [];
    const values: number[] = [];
    // There are few axes, so they are sorted by insertion.
    for (const axis of box.longestAxes) {
      const [below, above] = [trials[first++], trials[first++]];
      let gap = axes.length;
      axes.push(axis);
      values.push(below, above);
      for (; gap > 0 && Math.min(below, above) < lowerOfCut(values, gap - 1); gap--) {
        axes[gap] = axes[gap - 1];
        values[2 * gap] = values[2 * gap - 2];
        values[2 * gap + 1] = values[2 * gap - 1];
      }
      axes[gap] = axis;
      values[2 * gap] = below;
      values[2 * gap + 1] = above;
    }
    values.push(box.value);
    return { subdomain: this.subdomain, box, axes, values };
  }

  partOf(division: Division, part: number): BoxRecord {
    const { box, axes, values } = division;
    const depth = depthOf(division, part);
    const cut = part >> 1;
    const uncut = axes.slice(cut + 1).sort((a, b) => a - b);
    return {
      size: this.sizeAt(depth),
      value: values[part],
      center: cut < axes.length ? this.neighbourOf(box, axes[cut], part & 1) : box.center,
      depth,
      longestAxes: uncut.length > 0 ? uncut : this.root.longestAxes,
    };
  }

  private roundsAt(depth: number): number {
    return Math.floor(depth / this.widths.length);
  }
}

export function depthOf({ box, axes }: Division, part: number): number {
  return box.depth + Math.min((part >> 1) + 1, axes.length);
}

/** From the smallest boxes to the largest, and within a size in the order of a column. */
export function compareBoxes(a: BoxRecord, b: BoxRecord): number {
  if (a.size !== b.size) return a.size - b.size;
  if (a.value !== b.value) return a.value - b.value;
  const axis = a.center.findIndex((x, k) => x !== b.center[k]);
  return a.depth - b.depth || (axis < 0 ? 0 : a.center[axis] - b.center[axis]);
}

function lowerOfCut(values: readonly number[], cut: number): number {
  return Math.min(values[2 * cut], values[2 * cut + 1]);
}
