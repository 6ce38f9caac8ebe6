import { clamp, vector, type Box, type Point, type Sample } from '@globalts/core';

/** The vertices of a simplex in ascending order of value. Replacing the worst costs O(n). */
export class Simplex {
  readonly points: number[][];
  readonly values: number[];
  /** The sum of all vertices. */
  private readonly sum: number[];
  private updatesSinceSummed = 0;

  constructor(points: number[][], values: readonly number[]) {
    const order = points.map((_, i) => i).sort((a, b) => values[a] - values[b] || a - b);
    this.points = order.map((i) => points[i]);
    this.values = order.map((i) => values[i]);
    this.sum = vector(points.length - 1);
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
    const { points, values, sum } = this;
    let rank = sum.length;
    const vertex = points[rank];
    for (let i = 0; i < sum.length; i++) {
      sum[i] += point[i] - vertex[i];
      vertex[i] = point[i];
    }
    for (; rank > 0 && value < values[rank - 1]; rank--) {
      points[rank] = points[rank - 1];
      values[rank] = values[rank - 1];
    }
    points[rank] = vertex;
    values[rank] = value;
    // Rounding errors in the running sum must stay small beside a simplex that keeps shrinking.
    if (++this.updatesSinceSummed > 4 * sum.length) this.resum();
  }

  /** The vertices other than the best, drawn toward it. */
  shrunk(factor: number): number[][] {
    const [best, ...others] = this.points;
    return others.map((vertex) => vertex.map((coordinate, i) => best[i] + factor * (coordinate - best[i])));
  }

  /** The distance from the best vertex to the farthest, in the max-norm. */
  radius(): number {
    const best = this.points[0];
    let radius = 0;
    for (const vertex of this.points) {
      for (let i = 0; i < best.length; i++) radius = Math.max(radius, Math.abs(vertex[i] - best[i]));
    }
    return radius;
  }

  private resum(): void {
    const { sum } = this;
    sum.fill(0);
    for (const vertex of this.points) for (let i = 0; i < sum.length; i++) sum[i] += vertex[i];
    this.updatesSinceSummed = 0;
  }
}
