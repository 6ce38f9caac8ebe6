import type { Evaluation, Point, Search, SearchContext } from '@globalts/core';
import { alongAxis, quotientsOf } from '@globalts/numerics';

/** A point that succeeded, with its constraints in one list, inequalities first. */
export interface Probe {
  readonly point: Point;
  readonly value: number;
  readonly levels: readonly number[];
  readonly inequalities: number;
  readonly evaluation: Evaluation;
}

/** Nothing for a point that failed. */
export function toProbe(evaluation: Evaluation): Probe | undefined {
  const { point, objective, inequalities, equalities } = evaluation;
  if (!(objective < Infinity)) return undefined;
  const levels = [...inequalities, ...equalities];
  return { point, value: objective, levels, inequalities: inequalities.length, evaluation };
}

export function* probeAll(
  points: readonly Point[],
  context: SearchContext,
): Search<(Probe | undefined)[]> {
  return (yield* context.evaluate(points)).map(toProbe);
}

export interface Gradients {
  readonly objective: Point;
  readonly constraints: readonly Point[];
}

const SPACING = 1e-6;

/** Forward differences. A neighbour that fails gives the slope 0. */
export function* linearize(center: Probe, context: SearchContext): Search<Gradients> {
  const { box } = context;
  const { point } = center;
  const offsets = point.map((x, i) => (x + SPACING <= box.upper[i] ? SPACING : -SPACING));
  const neighbours = yield* probeAll(
    point.map((_, i) => alongAxis(point, i, offsets[i], box)),
    context,
  );
  const numbersOf = ({ value, levels }: Probe) => Float64Array.of(value, ...levels);
  const columns = neighbours.map((neighbour, i) =>
    quotientsOf(numbersOf(center), numbersOf(neighbour ?? center), offsets[i]),
  );
  const gradientOf = (k: number) =>
    columns.map((column) => (Number.isFinite(column[k]) ? column[k] : 0));
  return { objective: gradientOf(0), constraints: center.levels.map((_, k) => gradientOf(k + 1)) };
}
