import { Random, type Box, type Point, type Sample } from '@globalts/core';
import type { Domain } from '@globalts/core/runtime';
import type { Sensitivity } from './data';
import { surrogateOf, type Model } from './surrogate';

const DRAWS = 600;
const SLICE_POINTS = 41;
const MOST_SLICES = 100;

/** Which variables matter, and how. The samples are in scaled coordinates, and their values have the user's sign. */
export function sensitivityOf(
  spread: readonly Sample[],
  best: Sample,
  domain: Domain,
): Sensitivity | undefined {
  const { grid, bounds, dimension } = domain;
  const others = spread.filter(({ point }) => point.some((x, axis) => x !== best.point[axis]));
  // Heights of about 1 keep the fits clear of overflow and of a large constant.
  const unit = Math.max(...others.map(({ value }) => Math.abs(value / 2 - best.value / 2)));
  const samples = [best, ...others].map(({ point, value }) => ({
    point,
    value: (value / 2 - best.value / 2) / unit,
  }));
  const surrogate =
    dimension > 0 && unit > 0 && unit < Infinity ? surrogateOf(samples, grid) : undefined;
  if (!surrogate) return undefined;

  const { model, explained } = surrogate;
  const box = boxAround(samples, grid.levels);
  const effects = totalEffects(model, box, grid.snap);
  const total = effects.reduce((sum, effect) => sum + effect);
  if (!(total > 0)) return undefined;
  const positions = bounds.flatMap(([min, max], position) => (min < max ? position : []));
  const level = model(best.point);
  const sliceAlong = (axis: number) => {
    const [lower, upper] = [box.lower[axis], box.upper[axis]];
    const places = Array.from(
      { length: SLICE_POINTS },
      (_, k) => lower + ((upper - lower) * k) / (SLICE_POINTS - 1),
    );
    const snapped = [...places, best.point[axis]].map(
      (x) => grid.snap(best.point.with(axis, x))[axis],
    );
    return [...new Set(snapped)]
      .sort((a, b) => a - b)
      .map((x) => {
        const point = best.point.with(axis, x);
        return {
          x: domain.locate(point)[positions[axis]],
          value: best.value + 2 * unit * (model(point) - level),
        };
      });
  };
  const variables = [...effects.keys()]
    .sort((a, b) => effects[b] - effects[a])
    .map((axis, rank) => ({
      variable: positions[axis],
      importance: effects[axis] / total,
      slice: rank < MOST_SLICES ? sliceAlong(axis) : [],
    }));
  return { variables, explained, samples: samples.length };
}

/** A model says nothing of where no sample lies. A discrete variable's ends get their whole share. */
function boxAround(samples: readonly Sample[], levels: readonly number[]): Box {
  const face = (pick: (...all: number[]) => number, side: number) =>
    levels.map(
      (count, axis) => pick(...samples.map(({ point }) => point[axis])) + (0.999 * side) / count,
    );
  return { lower: face(Math.min, -1), upper: face(Math.max, 1) };
}

/** Jansen's estimate of the variance that each variable causes, alone and with others. */
function totalEffects(model: Model, box: Box, snap: (point: Point) => Point): number[] {
  const random = new Random(1);
  const effects = box.lower.map(() => 0);
  const draws = Math.min(DRAWS, Math.ceil(30_000 / effects.length));
  for (let k = 0; k < draws; k++) {
    const [point, other] = [snap(random.pointIn(box)), snap(random.pointIn(box))];
    const value = model(point);
    other.forEach((x, axis) => (effects[axis] += (model(point.with(axis, x)) - value) ** 2));
  }
  return effects;
}
