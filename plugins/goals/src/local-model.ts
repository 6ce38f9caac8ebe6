import { clamp, distance, type GoalEvaluation, type Point } from '@globalts/core';
import { cholesky, inner, solveFactored, zeros, type Matrix } from '@globalts/numerics';
import { nearestTo } from './nearest';

/** Against the linear part: the weights of the curvature, and of the bumps that mend what it leaves. */
const [CURVATURE, BUMPS] = [0.1, 0.01];
const NUGGET = 1e-9;

/** Half again as many nodes as a quadratic has terms, as far as that is quick. */
const nodesFor = (n: number) => Math.min(0.75 * (n + 1) * (n + 2) + 4, clamp(1.5 * n, 80, 150));
/** They are chosen from so many times as many evaluations. */
const CANDIDATES = 6;
/** Two nodes lie at least this share of their distance from the centre apart, and at least the second. */
const [SEPARATION, LEAST_GAP] = [0.3, 1e-5];

/**
 * Interpolates each goal and each inequality around a centre: by the flattest quadratic, with a
 * small radial part on top. One factorisation serves them all.
 */
export class LocalModel {
  private readonly nodes: Matrix;
  private readonly levels: readonly number[];
  private readonly coefficients: Matrix;
  private readonly goalCount: number;
  /** How much each inequality varies among the nodes. */
  private readonly spreads: readonly number[];
  private readonly row: Float64Array;
  private readonly place: Float64Array;

  /** The nodes are the nearest evaluations that do not crowd each other. */
  static around(center: Point, all: readonly GoalEvaluation[]): LocalModel {
    const size = nodesFor(center.length);
    const nodes: GoalEvaluation[] = [];
    const candidates = nearestTo(center, all, ({ point }) => point, Math.ceil(CANDIDATES * size));
    for (const { item, gap } of candidates) {
      const isApart = ({ point }: GoalEvaluation) =>
        distance(point, item.point, 'euclidean') > SEPARATION * gap + LEAST_GAP;
      // The latest node is the likeliest to be too near.
      if (nodes.length < size && !nodes.findLast((node) => !isApart(node))) nodes.push(item);
    }
    const reach = distance(nodes[nodes.length >> 1].point, center, 'euclidean');
    return new LocalModel(nodes, center, Math.max(reach, 100 * LEAST_GAP));
  }

  /** Half of the nodes lie within `reach` of the centre. */
  private constructor(
    evaluations: readonly GoalEvaluation[],
    private readonly center: Point,
    readonly reach: number,
  ) {
    this.place = new Float64Array(center.length);
    this.nodes = evaluations.map(({ point }) => this.locate(point).slice());
    this.row = new Float64Array(evaluations.length);
    const factor = zeros(evaluations.length);
    for (let nugget = NUGGET; ; nugget *= 100) {
      this.nodes.forEach((node, i) => {
        for (let j = 0; j <= i; j++) factor[i][j] = kernel(node, this.nodes[j]);
        factor[i][i] *= 1 + nugget;
      });
      if (cholesky(factor, factor)) break;
    }
    const table = evaluations.map(({ objectives, inequalities }) => [
      ...objectives,
      // An inequality may hold by an infinite margin.
      ...inequalities.map((level) => Math.max(level, -1e100)),
    ]);
    [this.levels] = table;
    this.goalCount = evaluations[0].objectives.length;
    this.spreads = this.levels.map((level, k) =>
      Math.max(...table.map((numbers) => Math.abs(numbers[k] - level))),
    );
    this.coefficients = this.levels.map((level, k) =>
      solveFactored(
        factor,
        Float64Array.from(table, (numbers) => numbers[k] - level),
      ),
    );
  }

  /** The violation is a sum of shares of the spreads, each with the margin added. */
  at(point: Point, margin: number): { objectives: number[]; violation: number } {
    const { nodes, row } = this;
    const place = this.locate(point);
    for (let i = 0; i < nodes.length; i++) row[i] = kernel(place, nodes[i]);
    const numbers = this.levels.map((level, k) => level + inner(row, this.coefficients[k]));
    let violation = 0;
    for (let k = this.goalCount; k < numbers.length; k++)
      if (this.spreads[k] > 0) violation += Math.max(numbers[k] / this.spreads[k] + margin, 0);
    return { objectives: numbers.slice(0, this.goalCount), violation };
  }

  private locate(point: Point): Float64Array {
    const { place, center, reach } = this;
    for (let i = 0; i < place.length; i++) place[i] = (point[i] - center[i]) / reach;
    return place;
  }
}

function kernel(a: Float64Array, b: Float64Array): number {
  let [product, squares] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    product += a[i] * b[i];
    squares += (a[i] - b[i]) * (a[i] - b[i]);
  }
  return 1 + product + CURVATURE * product * product + BUMPS / (1 + squares);
}
