import {
  clamp,
  distance,
  move,
  subtract,
  vector,
  type Box,
  type Point,
  type Sample,
} from '@globalts/core';

/** The vertices of a simplex in ascending order of value. Replacing the worst costs O(n). */
export class Simplex {
  readonly points: number[][] = [];
  readonly values = vector(0);
  /** The sum of all vertices. */
  private readonly sum: number[];
  private updatesSinceSummed = 0;

  constructor(points: number[][], values: readonly number[]) {
    this.sum = vector(points.length - 1);
    for (let i = 0; i < points.length; i++) this.insert(points[i], values[i], i);
    this.resum();
  }

  get best(): Sample {
    return { point: this.points[0].slice(), value: this.values[0] };
  }

  /** Writes `centroid + factor · (centroid − worst)`, projected onto the box, into `trial`. */
  probe(factor: number, { lower, upper }: Box, trial: number[]): number[] {
    const { sum } = this;
    const dimension = sum.length;
    const worst = this.points[dimension];
    const weight = (1 + factor) / dimension;
    for (let i = 0; i < dimension; i++) {
      trial[i] = clamp(weight * (sum[i] - worst[i]) - factor * worst[i], lower[i], upper[i]);
    }
    return trial;
  }

  replaceWorst(point: Point, value: number): void {
    const { sum } = this;
    const vertex = this.points[sum.length];
    for (let i = 0; i < sum.length; i++) {
      sum[i] += point[i] - vertex[i];
      vertex[i] = point[i];
    }
    this.insert(vertex, value, sum.length);
    // Rounding errors in the running sum must stay small beside a simplex that keeps shrinking.
    if (++this.updatesSinceSummed > 4 * sum.length) this.resum();
  }

  /** The vertices other than the best, drawn toward it. */
  shrunk(factor: number, box: Box): number[][] {
    const [best, ...others] = this.points;
    return others.map((vertex) => move(best, subtract(vertex, best), factor, box));
  }

  /** The distance from the best vertex to the worst: a quick lower bound on the radius. */
  span(): number {
    return distance(this.points[0], this.points[this.sum.length], 'max');
  }

  /** The distance from the best vertex to the farthest, in the max-norm. */
  radius(): number {
    return this.points.reduce(
      (radius, vertex) => Math.max(radius, distance(this.points[0], vertex, 'max')),
      0,
    );
  }

  /** Puts a vertex at `rank`, or before it as far as its value is lower. */
  private insert(vertex: number[], value: number, rank: number): void {
    const { points, values } = this;
    for (; rank > 0 && value < values[rank - 1]; rank--) {
      points[rank] = points[rank - 1];
      values[rank] = values[rank - 1];
    }
    points[rank] = vertex;
    values[rank] = value;
  }

  private resum(): void {
    const { points, sum } = this;
    for (let i = 0; i < sum.length; i++) {
      let total = 0;
      for (let k = 0; k < points.length; k++) total += points[k][i];
      sum[i] = total;
    }
    this.updatesSinceSummed = 0;
  }
}
