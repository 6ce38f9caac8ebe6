import type { Box, Point } from '@globalts/core';
import type { Boxes } from './boxes';
import { Column } from './column';
import { forecast, type Prospect } from './forecast';
import { lowerRightHull, type Dot } from './hull';
import type { DirectParameters } from './parameters';

/** A shorter step, in a box that is 2 wide, would be lost to rounding. */
const SHORTEST_STEP = 2 * Number.EPSILON;

/** The length of a side that was 1 long, by the number of times that it has been cut. */
const SIDES = Array.from({ length: 40 }, (_, cuts) => 3 ** -cuts);

/** One DIRECT search: the steps of section 2 in He, Watson and Sosonkina, on a part of the box. */
export class Subdomain {
  readonly root: number;
  /** The lowest value, now and before the last iteration. */
  lowest = Infinity;
  previousLowest = Infinity;
  private highest = -Infinity;
  /** The smallest box with the lowest value, and its depth. */
  bestBox: number;
  private bestDepth = 0;

  private readonly widths: number[];
  /** Boxes of this depth have reached round-off size, and are not divided again. */
  private readonly finalDepth: number;
  /** Each master's columns, from the largest boxes to the smallest. New boxes are dealt out in turn. */
  private readonly shares: Column[][];
  private filed = 0;
  /** The boxes being divided, each with where its neighbours stand among the trials. */
  private selected: { box: number; first: number; end: number }[] = [];
  private readonly order: Int32Array;

  constructor(
    private readonly boxes: Boxes,
    { lower, upper }: Box,
    private readonly parameters: DirectParameters,
  ) {
    this.widths = upper.map((bound, axis) => bound - lower[axis]);
    this.shares = Array.from({ length: parameters.masters }, () => []);
    this.root = boxes.addRoot(upper.map((bound, axis) => (bound + lower[axis]) / 2));
    this.bestBox = this.root;
    const narrowest = Math.min(...this.widths);
    const mostCuts = SIDES.findLastIndex((side) => side * narrowest >= SHORTEST_STEP);
    this.finalDepth = mostCuts * boxes.dimension;
    this.order = new Int32Array(boxes.dimension);
  }

  /** The best box's diagonal, with the subdomain as the unit cube. */
  get bestDiameter(): number {
    return diameter(this.bestDepth, this.boxes.dimension);
  }

  get isAtRoundOff(): boolean {
    return this.bestDepth >= this.finalDepth;
  }

  shapeOf(box: number): { center: Point; sides: number[] } {
    const { boxes, widths } = this;
    const cuts = Math.floor(boxes.depths[box] / widths.length);
    const sides = widths.map(
      (width, axis) => width * SIDES[cuts + Number(!boxes.isLongest(box, axis))],
    );
    return { center: boxes.center(box), sides };
  }

  /** Between `sample` and `divide`: the points that the next iterations are likely to need. */
  predict(iterations: number, estimate: (point: Point) => number): Iterable<Point> {
    const { boxes, widths } = this;
    const axes = [...widths.keys()];
    const prospectOf = (box: number): Prospect => ({
      center: boxes.center(box),
      value: boxes.values[box],
      depth: boxes.depths[box],
      size: this.columnAt(boxes.depths[box]).size,
      longestAxes: axes.filter((axis) => boxes.isLongest(box, axis)),
    });
    const waiting = this.shares
      .flat()
      .flatMap((column) => column.top)
      .map(prospectOf);
    const selected = this.selected.map(({ box }) => prospectOf(box));
    return forecast(waiting, selected, iterations, {
      estimate,
      select: (dots) => this.among(dots, Math.min(...dots.map(({ value }) => value))),
      sizeAt: (depth) => (depth < this.finalDepth ? this.columnAt(depth).size : undefined),
      neighboursOf: ({ center, depth }, axis) => {
        const step = SIDES[Math.floor(depth / widths.length) + 1] * widths[axis];
        return [-step, step].map((offset) => center.with(axis, center[axis] + offset));
      },
    });
  }

  /** Takes in a box whose value and sides are settled. */
  file(box: number): void {
    const value = this.boxes.values[box];
    const depth = this.boxes.depths[box];
    if (value > this.highest && value < Infinity) this.highest = value;
    if (value < this.lowest || (value === this.lowest && depth > this.bestDepth)) {
      this.bestBox = box;
      this.bestDepth = depth;
      this.lowest = value;
    }
    if (depth < this.finalDepth) this.columnAt(depth, this.filed++ % this.shares.length).add(box);
  }

  /** Adds to `trials` the two neighbours along each longest side of each selected box. */
  sample(trials: number[]): void {
    const { boxes, widths } = this;
    this.selected = this.select().map((column) => {
      const box = column.takeLowest();
      const first = trials.length;
      const third = SIDES[Math.floor(boxes.depths[box] / widths.length) + 1];
      boxes.beginDivision(box);
      for (let axis = 0; axis < widths.length; axis++) {
        if (!boxes.isLongest(box, axis)) continue;
        const step = third * widths[axis];
        trials.push(boxes.addNeighbour(box, axis, -step), boxes.addNeighbour(box, axis, step));
      }
      return { box, first, end: trials.length };
    });
  }

  /** Trisects first along the axis with the lowest neighbour, which so gets the largest box. */
  divide(trials: readonly number[]): void {
    this.previousLowest = this.lowest;
    for (const { box, first, end } of this.selected) {
      const order = this.orderPairs(trials, first, end);
      for (let cut = 0; 2 * cut < end - first; cut++) {
        const below = trials[order[cut]];
        const above = trials[order[cut] + 1];
        this.boxes.trisect(box, below, above);
        this.file(below);
        this.file(above);
      }
      this.file(box);
    }
  }

  /**
   * An iteration takes at most one box from a column, so the rest of a long column is never
   * reached. The paper trims in every iteration; waiting for twice the length spreads the cost.
   */
  limitColumns(iterationsLeft: number): void {
    for (const column of this.shares.flat()) {
      if (column.length > 2 * iterationsLeft) column.limit(iterationsLeft);
    }
  }

  /** Smallest first: if a limit cuts the iteration short, the lowest boxes have had their turn. */
  private select(): Column[] {
    const hulls = this.shares.map((columns) =>
      this.among(columns.filter(({ length }) => length > 0).reverse(), this.lowest),
    );
    if (hulls.length === 1) return hulls[0];
    // A box on the whole hull is on that of its share, so the hull of the hulls is the same.
    const merged = hulls
      .flat()
      .sort((a, b) => a.size - b.size || (this.boxes.precedes(a.lowest, b.lowest) ? -1 : 1));
    return this.among(
      merged.filter(({ size }, k) => k === 0 || size > merged[k - 1].size),
      this.lowest,
    );
  }

  private among<T extends Dot>(dots: readonly T[], lowest: number): T[] {
    const { highest } = this;
    const { selection, epsilon } = this.parameters;
    if (selection === 'aggressive') return [...dots];
    return lowerRightHull(dots, lowest - epsilon * Math.abs(lowest), highest);
  }

  /** The positions of the pairs of neighbours, by their lower value. Few pairs, so by insertion. */
  private orderPairs(trials: readonly number[], first: number, end: number): Int32Array {
    const { order } = this;
    const { values } = this.boxes;
    for (let pair = first, count = 0; pair < end; pair += 2, count++) {
      const value = lowerOfPair(values, trials, pair);
      let gap = count;
      for (; gap > 0 && value < lowerOfPair(values, trials, order[gap - 1]); gap--) {
        order[gap] = order[gap - 1];
      }
      order[gap] = pair;
    }
    return order;
  }

  private columnAt(depth: number, master = 0): Column {
    const { boxes } = this;
    const columns = this.shares[master];
    const { locallyBiased } = this.parameters;
    const index = locallyBiased ? Math.floor(depth / boxes.dimension) : depth;
    for (let next = columns.length; next <= index; next++) {
      const size = locallyBiased ? SIDES[next] : diameter(next, boxes.dimension);
      columns.push(new Column(boxes, size));
    }
    return columns[index];
  }
}

function lowerOfPair(values: Float64Array, trials: readonly number[], pair: number): number {
  return Math.min(values[trials[pair]], values[trials[pair + 1]]);
}

function diameter(depth: number, dimension: number): number {
  const shortSides = depth % dimension;
  return SIDES[Math.floor(depth / dimension)] * Math.sqrt(dimension - shortSides + shortSides / 9);
}
