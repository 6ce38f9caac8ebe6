import type { Point, SearchContext } from '@globalts/core';
import { addScaled, inner, norm, scale, zeros } from '@globalts/numerics';
import type { Distribution, Step } from './distribution';

interface Child extends Step {
  readonly point: number[];
  /** The squared distance, in deviations, by which it left the box. */
  excess: number;
  fitness: number;
}

const MOST_CHILDREN = 4096;
/** With more variables, a few random directions are all but orthogonal anyway. */
const MOST_ORTHOGONAL = 16;
/** The least deviation of a discrete variable in levels, before it is lessened for their number. */
const MARGIN = 0.35;

/** Draws points from a distribution, and adapts that to their ranks. Its arrays are used again and again. */
export class Generation {
  private readonly children: Child[];
  private readonly points: Point[];
  private readonly sorted: Float64Array;

  constructor(
    readonly distribution: Distribution,
    readonly size: number,
    private readonly context: SearchContext,
  ) {
    const { mean } = distribution;
    const ys = zeros(size, mean.length);
    this.children = zeros(size, mean.length).map((z, k) => {
      return { z, y: ys[k], point: context.box.lower.slice(), excess: 0, fitness: 0 };
    });
    this.points = this.children.map(({ point }) => point);
    this.sorted = new Float64Array(size);
  }

  enlarged(factor: number): Generation {
    const size = Math.min(Math.ceil(factor * this.size), MOST_CHILDREN);
    this.distribution.resize(size);
    return new Generation(this.distribution, size, this.context);
  }

  /**
   * The first point is the injected one, or lies on the way there. The others come in mirrored pairs
   * at right angles to each other, which cover the directions more evenly (Wang, Emmerich and Bäck).
   */
  draw(injected?: Point): readonly Point[] {
    const { distribution, children, points } = this;
    const { box, random, grid, integerAxes } = this.context;
    const n = distribution.mean.length;
    const basis: Float64Array[] = [];
    children.forEach((child, k) => {
      const { z } = child;
      if (k === 0 && injected) {
        // A step that sampling could not have drawn would upset the adaptation (Hansen, on injection).
        const longest = Math.sqrt(n) + (2 * n) / (n + 2);
        scale(distribution.standardize(injected, z), Math.min(1, longest / norm(z)));
      } else if (k % 2 === 0 && k > 0) {
        for (let i = 0; i < n; i++) z[i] = -children[k - 1].z[i];
      } else {
        for (let i = 0; i < n; i++) z[i] = random.normal();
        if (basis.length === Math.min(n, MOST_ORTHOGONAL)) basis.length = 0;
        basis.push(turnedAwayFrom(basis, z));
      }
      distribution.covariance.color(z, child.y);
      child.excess = distribution.place(child, box, child.point);
    });
    return integerAxes.length > 0 ? points.map(grid.snap) : points;
  }

  /** Takes the values of the points that were drawn. `spread` is that among the better half. */
  rank(values: readonly number[]): { low: number; middle: number; spread: number } {
    const { sorted, children } = this;
    sorted.set(values);
    sorted.sort();
    // A point outside the box is evaluated on its face, and ranks worse the further out it was.
    const penalty = interquartileRange(sorted) / this.distribution.mean.length;
    children.forEach((child, k) => (child.fitness = values[k] + penalty * child.excess));
    const middle = sorted[sorted.length >> 1];
    return { low: sorted[0], middle, spread: middle - sorted[sorted.length >> 3] };
  }

  /** Moves on to the next generation. Returns false if the covariance has broken down. */
  select(): boolean {
    const { distribution, children } = this;
    const isSound = distribution.adapt(
      children.toSorted((a, b) => a.fitness - b.fitness || a.excess - b.excess),
    );
    const reach = distribution.largestDeviation;
    if (reach > 1) distribution.sigma /= reach;
    this.keepMargins();
    return isSound;
  }

  /** A deviation far below one level would freeze a discrete variable for good (Hamano et al.). */
  private keepMargins(): void {
    const { distribution } = this;
    const { integerAxes, grid } = this.context;
    if (integerAxes.length === 0) return;
    const center = grid.snap(Array.from(distribution.mean));
    const share = MARGIN / Math.sqrt(Math.max(2 * Math.log(4 * integerAxes.length), 1));
    for (const axis of integerAxes) {
      const gap = Math.max(
        ...[1, -1].map((count) => Math.abs(grid.step(center, axis, count)[axis] - center[axis])),
      );
      const shortfall = (share * gap) / distribution.deviation(axis);
      if (shortfall > 1) distribution.stretch(axis, shortfall);
    }
  }
}

/** Makes z orthogonal to the basis, and keeps its length. */
function turnedAwayFrom(basis: readonly Float64Array[], z: Float64Array): Float64Array {
  const length = norm(z);
  for (const other of basis) addScaled(z, -inner(z, other) / inner(other, other), other);
  scale(z, length / norm(z));
  return z;
}

/** Of the values that did not fail. */
function interquartileRange(sorted: Float64Array): number {
  const count = sorted.findLastIndex((value) => value < Infinity) + 1;
  return count > 0 ? sorted[(3 * count) >> 2] - sorted[count >> 2] : 0;
}
