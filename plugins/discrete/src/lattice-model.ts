import {
  byValue,
  clamp,
  project,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import {
  addScaled,
  cholesky,
  hessianOf,
  identity,
  norm,
  QuadraticFit,
  solveFactored,
  zeros,
  type Matrix,
} from '@globalts/numerics';
import { z } from 'zod';

const parameters = z.object({
  patience: z.int().min(1).default(8).describe('Rounds without a gain after which it ends.'),
});

/** With more variables, a model has only the diagonal terms. */
const MOST_FOR_FULL = 14;
/** A model is fitted to the lowest points, of which there are this many for each of its terms. */
const KEPT_PER_TERM = 3.5;
/** The soft directions of a model are uncertain, so it is tried under several dampings. */
const DAMPINGS = 4;

/**
 * Follows a valley that runs across discrete variables, where no single step leads down. It fits a
 * quadratic to the lowest points, and rounds that one variable at a time, letting the others make up
 * for each rounding (Babai's nearest plane, with Klein's random choices).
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
        archive[0].point.map((x, i) => x + (units[i] * random.normal()) / 2),
      );

    if (!(start.value < Infinity)) return undefined;
    yield* evaluate(scatter(Math.ceil(1.3 * terms)));
    for (let idle = 0; idle < this.settings.patience; idle++) {
      const [best] = archive;
      const frame = (point: Point, z: Float64Array) =>
        z.map((_, i) => (point[i] - best.point[i]) / units[i]);
      const model = archive.length > terms + 1 ? QuadraticFit.of(archive, terms, frame) : undefined;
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

/** The new points of the grid that the model rates lowest, out of many that are drawn. */
function proposals(
  model: QuadraticFit,
  center: Point,
  units: readonly number[],
  count: number,
  seen: ReadonlySet<string>,
  { box, grid, random, integerAxes }: SearchContext,
): Point[] {
  const n = center.length;
  const drawn = new Map<string, Sample>();
  for (let family = 0; family < DAMPINGS; family++) {
    const inverse = dampedInverse(
      hessianOf(model.coefficients, n),
      0.05 * 1e-5 ** random.uniform(),
    );
    const minimum = new Float64Array(n);
    inverse.forEach((row, i) => addScaled(minimum, -model.coefficients[i + 1], row));
    const steps = conditionals(inverse, integerAxes);
    for (let k = 0; k < 3 * count; k++) {
      const heat = k === 0 ? 0 : random.uniform() / 2;
      let point = center.map((x, i) => x + units[i] * minimum[i]);
      for (const { axis, follow } of steps) {
        const aim = clamp(
          point[axis] + heat * units[axis] * random.normal(),
          box.lower[axis],
          box.upper[axis],
        );
        const shift = (grid.step(point.with(axis, aim), axis, 0)[axis] - point[axis]) / units[axis];
        point = point.map((x, i) => x + shift * follow[i] * units[i]);
      }
      point = [...grid.snap(project(point, box))];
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

/** Takes the lower half of a Hessian, and adds at least this share of its size to the diagonal. */
function dampedInverse(hessian: Matrix, share: number): Matrix {
  const factor = zeros(hessian.length);
  const size = Math.max(...hessian.map((row) => norm(row)), 1e-100);
  for (let shift = share * size, added = 0; shift < Infinity; shift *= 3) {
    hessian.forEach((row, i) => (row[i] += shift - added));
    added = shift;
    if (cholesky(hessian, factor)) break;
  }
  return identity(hessian.length).map((unit) => solveFactored(factor, unit));
}

/** For each discrete variable, the stiffest first: how the others follow when it is moved and held. */
function conditionals(
  inverse: Matrix,
  axes: readonly number[],
): { axis: number; follow: Float64Array }[] {
  const left = new Set(axes);
  return axes.map(() => {
    const axis = [...left].reduce((a, b) => (inverse[b][b] < inverse[a][a] ? b : a));
    left.delete(axis);
    const column = inverse[axis].slice();
    const follow = column.map((entry) => entry / column[axis] || 0);
    inverse.forEach((row, i) => addScaled(row, -follow[i], column));
    return { axis, follow };
  });
}
