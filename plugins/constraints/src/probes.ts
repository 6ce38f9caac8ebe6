import { project, type Box, type ConstraintView, type Point, type Search } from '@globalts/core';

/** A point with its objective and its constraints, inequalities first. */
export interface Probe {
  readonly point: Point;
  readonly value: number;
  readonly levels: readonly number[];
  readonly inequalities: number;
  readonly isFeasible: boolean;
}

/** Nothing for a point that failed. */
export function* probeAll(
  asked: readonly Point[],
  box: Box,
  view: ConstraintView,
): Search<(Probe | undefined)[]> {
  const points = asked.map((point) => project(point, box));
  yield points;
  return points.map((point) => {
    const outcome = view.outcomeAt(point);
    if (outcome?.value === undefined) return undefined;
    const { value, inequalities, equalities } = outcome;
    return {
      point,
      value,
      levels: [...inequalities, ...equalities],
      inequalities: inequalities.length,
      isFeasible: view.isFeasible(outcome),
    };
  });
}

export interface Gradients {
  readonly objective: Point;
  readonly constraints: readonly Point[];
}

const SPACING = 1e-6;

/** Forward differences. A neighbour that fails gives the slope 0. */
export function* linearize(center: Probe, box: Box, view: ConstraintView): Search<Gradients> {
  const { point } = center;
  const offsets = point.map((x, i) => (x + SPACING <= box.upper[i] ? SPACING : -SPACING));
  const neighbours = yield* probeAll(
    point.map((x, i) => point.with(i, x + offsets[i])),
    box,
    view,
  );
  const gradientOf = (read: (probe: Probe) => number) =>
    neighbours
      .map((neighbour, i) => (read(neighbour ?? center) - read(center)) / offsets[i])
      .map((slope) => (Number.isFinite(slope) ? slope : 0));
  return {
    objective: gradientOf(({ value }) => value),
    constraints: center.levels.map((_, k) => gradientOf(({ levels }) => levels[k])),
  };
}
