import { distance, move, normalize, type Box, type Point, type Sample } from '@globalts/core';
import { cholesky, inner, solveFactored, zeros } from '@globalts/numerics';

/** Keeps the system positive definite although polls crowd their points. */
const RIDGE = 1e-8;
const MOST_STEPS = 40;

/** Interpolates samples by inverse multiquadrics, 1 / √(1 + (r / width)²). Far from all it is as high as the highest. */
export class RadialModel {
  private constructor(
    private readonly nodes: readonly Sample[],
    private readonly weights: Float64Array,
    private readonly width: number,
  ) {}

  /** Nothing if the samples are too much alike. */
  static through(nodes: readonly Sample[], width: number): RadialModel | undefined {
    const values = nodes.map(({ value }) => value).sort((a, b) => a - b);
    // A few very high values would make the model swing, so they are cut off at the upper quartile.
    const ceiling = values[(3 * values.length) >> 2];
    if (!(values[0] < ceiling && ceiling < Infinity)) return undefined;
    const kernel = zeros(nodes.length);
    nodes.forEach(({ point }, i) => {
      for (let j = 0; j <= i; j++) kernel[i][j] = basis(point, nodes[j].point, width);
      kernel[i][i] += RIDGE;
    });
    if (!cholesky(kernel, kernel)) return undefined;
    const heights = Float64Array.from(nodes, ({ value }) => Math.min(value - ceiling, 0));
    return new RadialModel(nodes, solveFactored(kernel, heights), width);
  }

  /** The local minimum that steepest descent on the model reaches. */
  minimumBelow(start: Point, box: Box): Point {
    let here = { point: start, value: this.at(start) };
    for (let k = 0, step = this.width / 4; k < MOST_STEPS && step > this.width / 500; k++) {
      const point = move(here.point, this.downhillAt(here.point), step, box);
      const value = this.at(point);
      step *= value < here.value ? 1.2 : 0.4;
      if (value < here.value) here = { point, value };
    }
    return here.point;
  }

  private at(point: Point): number {
    const bases = Float64Array.from(this.nodes, (node) => basis(point, node.point, this.width));
    return inner(bases, this.weights);
  }

  private downhillAt(point: Point): Point {
    const direction = point.map(() => 0);
    this.nodes.forEach((node, k) => {
      const pull = this.weights[k] * basis(point, node.point, this.width) ** 3;
      for (let i = 0; i < point.length; i++) direction[i] += pull * (point[i] - node.point[i]);
    });
    normalize(direction);
    return direction;
  }
}

function basis(a: Point, b: Point, width: number): number {
  return 1 / Math.sqrt(1 + (distance(a, b, 'euclidean') / width) ** 2);
}
