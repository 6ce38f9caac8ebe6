import {
  byValue,
  project,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import {
  cholesky,
  hessianOf,
  identity,
  inner,
  norm,
  QuadraticFit,
  solveFactored,
  zeros,
  type Matrix,
} from '@globalts/numerics';
import { z } from 'zod';
import { lowestLevels } from './lowest-levels';

const parameters = z.object({
  patience: z.int().min(1).default(8).describe('Rounds without a gain after which it ends.'),
});

/** With more variables, a model has only the diagonal terms. */
const MOST_FOR_FULL = 14;
/** A model is fitted to the lowest points, of which there are this many for each of its terms. */
const KEPT_PER_TERM = 3.5;
/** The soft directions of a model are uncertain, so it is tried under several dampings. */
const DAMPINGS = 4;
const [LEAST_DAMPING, MOST_DAMPING] = [1e-10, 0.05];
/** The square of a variable that has taken two values only is a term that no data settle. */
const RIDGE = 1e-13;
const STIFFNESS = 10;

/**
 * Follows a valley that runs across discrete variables, where no single step leads down. It fits a
 * quadratic to the lowest points, and tries the points of the grid where that is lowest.
 */
export class LatticeModel implements LocalOptimizer {
  static readonly description =
    'Finds the low points of a fitted quadratic on the grid. It suits discrete variables that have to change together.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, context: SearchContext): Search<undefined> {
    const { box, grid, random, integerAxes, hints } = context;
    const n = start.point.length;
    const terms = n <= MOST_FOR_FULL ? ((n + 1) * (n + 2)) / 2 : 2 * n + 1;
    const gaps = integerAxes.map((axis) => gapAt(start.point, axis, context));
    const units = start.point.map((_, i) =>
      Math.max(gaps[integerAxes.indexOf(i)] ?? 0, hints.step ?? 0.1),
    );
    const seen = new Set([start.point.join()]);
    let archive = [start];

    function* evaluate(raw: readonly Point[]): Search<void> {
      const points = raw
        .map((point) => grid.snap(project(point, box)))
        .filter((point) => !seen.has(point.join()) && seen.add(point.join()));
      const values = points.length > 0 ? ((yield points) as number[]) : [];
      archive.push(...points.map((point, k) => ({ point, value: values[k] })));
      archive = archive
        .filter(({ value }) => value < Infinity)
        .sort(byValue)
        .slice(0, KEPT_PER_TERM * terms);
    }
    const scatter = (count: number) =>
      Array.from({ length: count }, () =>
        archive[0].point.map((x, i) => {
          const moved = x + (units[i] * random.normal()) / 2;
          const isOnBound = grid.levels[i] > 2 && (moved < box.lower[i] || moved > box.upper[i]);
          // A curvature shows only in three levels.
          return isOnBound ? x + 2 * (x - moved) : moved;
        }),
      );

    if (!(start.value < Infinity)) return undefined;
    yield* evaluate(scatter(Math.ceil(1.3 * terms)));
    for (let idle = 0; idle < this.settings.patience; idle++) {
      const [best] = archive;
      const frame = (point: Point, z: Float64Array) =>
        z.map((_, i) => (point[i] - best.point[i]) / units[i]);
      const model =
        archive.length > terms + 1 ? QuadraticFit.of(archive, terms, frame, RIDGE) : undefined;
      const count = Math.max(n + 1, hints.workers ?? 1);
      const before = seen.size;
      if (model) yield* evaluate(proposals(model, best.point, units, count, seen, context));
      if (seen.size < before + count / 2) yield* evaluate(scatter(count));
      if (
        best.value - archive[0].value >
        1e-3 * (archive[archive.length >> 3].value - archive[0].value)
      )
        idle = -1;
    }
    return undefined;
  }
}

function gapAt(point: Point, axis: number, { grid }: SearchContext): number {
  return Math.max(
    ...[1, -1].map((count) => Math.abs(grid.step(point, axis, count)[axis] - point[axis])),
  );
}

/** The new points of the grid that the model rates lowest. */
function proposals(
  model: QuadraticFit,
  center: Point,
  units: readonly number[],
  count: number,
  seen: ReadonlySet<string>,
  context: SearchContext,
): Point[] {
  const { box, grid, random, integerAxes } = context;
  const n = center.length;
  const twoValued = integerAxes.filter((axis) => grid.levels[axis] === 2);
  const drawn = new Map<string, Sample>();
  for (let family = 0; family < DAMPINGS; family++) {
    const damping = family === 0 ? LEAST_DAMPING : MOST_DAMPING * 1e-5 ** random.uniform();
    const { inverse, stiffness } = dampedInverse(
      hessianOf(model.coefficients, n),
      damping,
      twoValued,
    );
    // Stiffened about the middle of its two levels, a variable gains the same at both.
    const slopes = model.coefficients.slice(1, n + 1);
    for (const axis of twoValued) {
      const [low, high] = [-1, 1].map((count) => grid.step(center, axis, count)[axis]);
      slopes[axis] += (stiffness * (center[axis] - (low + high) / 2)) / units[axis];
    }
    const minimum = center.map((x, i) => x - units[i] * inner(inverse[i], slopes));
    const covariance = inverse.map((row, i) => row.map((entry, j) => entry * units[i] * units[j]));
    for (const lowest of lowestLevels(minimum, covariance, 2 * count, context)) {
      const point = grid.snap(project(lowest, box));
      const key = integerAxes.map((axis) => point[axis]).join();
      const value = model.at(point);
      if (!seen.has(point.join()) && value < (drawn.get(key)?.value ?? Infinity))
        drawn.set(key, { point, value });
    }
  }
  return [...drawn.values()]
    .sort(byValue)
    .slice(0, count)
    .map(({ point }) => point);
}

/**
 * Takes the lower half of a Hessian, and adds at least this share of its size to the diagonal. The
 * variables with two levels get a further stiffness, which costs no accuracy.
 */
function dampedInverse(hessian: Matrix, share: number, twoValued: readonly number[]) {
  const factor = zeros(hessian.length);
  const size = Math.max(...hessian.map((row) => norm(row)), 1e-100);
  const stiffness = STIFFNESS * size;
  for (const axis of twoValued) hessian[axis][axis] += stiffness;
  for (let shift = share * size, added = 0; shift < Infinity; shift *= 3) {
    hessian.forEach((row, i) => (row[i] += shift - added));
    added = shift;
    if (cholesky(hessian, factor)) break;
  }
  return {
    inverse: identity(hessian.length).map((unit) => solveFactored(factor, unit)),
    stiffness,
  };
}
