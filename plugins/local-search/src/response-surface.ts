import type { LocalOptimizer, Point, Sample, Search, SearchContext } from '@globalts/core';
import { stepParameters } from './parameters';
import { z } from 'zod';
import {
  addScaled,
  apply,
  cholesky,
  identity,
  inner,
  norm,
  solveFactored,
  zeros,
  type Matrix,
} from './matrix';
import { hessianOf, writeTerms } from './quadratic';

const parameters = stepParameters.pick({ initStepLength: true });

const MOST_FOR_FULL = 12;
/** Each rung is this much wider than the one below. */
const WIDENING = 2;
const MOST_RUNGS = 24;

interface Fit {
  readonly slopeAt: (z: Float64Array) => Float64Array;
  /** Absent unless the quadratic has one. */
  readonly minimum: Float64Array | undefined;
  /** The middle of the samples, and the variance of each slope there. */
  readonly centroid: Float64Array;
  readonly uncertainties: Float64Array;
}

/** A quadratic fitted to all samples at one distance from the centre. */
class Rung {
  count = 0;
  private readonly normal: Matrix;
  private readonly right: Float64Array;
  private readonly row: Float64Array;
  private squares = 0;
  private level: number | undefined;

  constructor(
    private readonly dimension: number,
    terms: number,
  ) {
    this.normal = zeros(terms);
    [this.right, this.row] = zeros(2, terms);
  }

  add(z: Float64Array, value: number): void {
    const { row } = this;
    const height = value - (this.level ??= value);
    writeTerms(z, row);
    this.normal.forEach((line, i) => addScaled(line, row[i], row, i + 1));
    addScaled(this.right, height, row);
    this.squares += height * height;
    this.count++;
  }

  fit(): Fit | undefined {
    const { dimension: n, normal, right, count } = this;
    const [normalFactor, factor] = [zeros(right.length), zeros(n)];
    if (count <= right.length || !cholesky(normal, normalFactor)) return undefined;
    const coefficients = solveFactored(normalFactor, right.slice());
    const [gradient, hessian] = [coefficients.slice(1, n + 1), hessianOf(coefficients, n)];
    hessian.forEach((row, i) => row.forEach((_, j) => j > i && (row[j] = hessian[j][i])));
    const variance =
      Math.max(this.squares - inner(right, coefficients), 0) / (count - right.length);
    const centroid = gradient.map((_, i) => normal[i + 1][0] / count);
    return {
      slopeAt: (z) => gradient.map((slope, i) => slope + inner(hessian[i], z)),
      minimum: cholesky(hessian, factor)
        ? solveFactored(
            factor,
            gradient.map((slope) => -slope),
          )
        : undefined,
      centroid,
      uncertainties: centroid.map(
        (mean, i) => variance / (normal[i + 1][i + 1] - count * mean * mean),
      ),
    };
  }
}

/**
 * Locates a smooth minimum in noise by regression. Wide samples see more slope against the same
 * noise, until the function is no longer a quadratic. So it climbs a ladder of widths for as long
 * as each agrees with the one below (Lepski's rule). It asks for each new estimate as a single point.
 */
export class ResponseSurface implements LocalOptimizer {
  static readonly description =
    'Fits quadratics to samples as far apart as the function allows. It locates a smooth minimum far below the noise.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample, { box, hints, random }: SearchContext): Search<undefined> {
    const n = start.point.length;
    const terms = n <= MOST_FOR_FULL ? ((n + 1) * (n + 2)) / 2 : 2 * n + 1;
    const { step = this.settings.initStepLength, workers = 1 } = hints;
    const shape =
      shapeOf(hints.cloud as readonly Point[] | undefined, start.point) ?? identity(n, step);
    const pointAt = (z: Float64Array) =>
      Array.from(apply(shape, z, z.slice()), (y, i) => start.point[i] + y);
    const isInside = (point: Point) =>
      point.every((x, i) => x >= box.lower[i] && x <= box.upper[i]);
    const rungs = Array.from({ length: MOST_RUNGS }, () => new Rung(n, terms));
    let center: Float64Array = new Float64Array(n);

    /** Returns false if the box or failed points leave too little room at this width. */
    function* sample(rung: number): Search<boolean> {
      const pairs = Math.ceil(Math.max(terms + 4, rungs[rung].count / 8, workers / 2));
      const zs: Float64Array[] = [];
      for (let tries = 0; zs.length < 2 * pairs; tries++) {
        if (tries > 4 * pairs) return false;
        const offset = center.map(() => random.normal() * WIDENING ** rung);
        const pair = [1, -1].map((sign) => center.map((entry, i) => entry + sign * offset[i]));
        if (pair.every((z) => isInside(pointAt(z)))) zs.push(...pair);
      }
      const values = (yield zs.map(pointAt)) as number[];
      zs.forEach((z, k) => values[k] < Infinity && rungs[rung].add(z, values[k]));
      return values.filter(Number.isFinite).length > pairs;
    }

    // Rung 0 is as narrow as the cloud, where noise hides nearly all. So the climb begins above it.
    let trusted = 1;
    if (!(yield* sample(trusted))) return undefined;
    while (
      trusted + 1 < MOST_RUNGS &&
      (yield* sample(trusted + 1)) &&
      agree(rungs[trusted], rungs[trusted + 1])
    ) {
      center = rungs[++trusted].fit()?.minimum ?? center;
      if (!isInside(pointAt(center)) || norm(center) > WIDENING ** trusted)
        center = new Float64Array(n);
    }
    while (trusted > 1) {
      const [below, here] = [rungs[trusted - 1], rungs[trusted]];
      const minimum = here.fit()?.minimum;
      if (!minimum || !isInside(pointAt(minimum))) return undefined;
      center = minimum;
      yield pointAt(center);
      // More samples may show a bias that few did not.
      if (!(yield* sample(below.count < here.count / 2 ? trusted - 1 : trusted))) return undefined;
      if (!agree(below, here)) trusted--;
    }
    return undefined;
  }
}

/** A χ² test of the slopes that the two give in the middle of the narrow one's samples. */
function agree(narrowRung: Rung, wideRung: Rung): boolean {
  const [narrow, wide] = [narrowRung.fit(), wideRung.fit()];
  if (!narrow || !wide) return false;
  const { centroid, uncertainties } = narrow;
  const [first, second] = [narrow.slopeAt(centroid), wide.slopeAt(centroid)];
  const misfit = first.reduce(
    (sum, slope, i) => sum + (slope - second[i]) ** 2 / uncertainties[i],
    0,
  );
  const { length: n } = centroid;
  // A misfit that grows faster than the width leaves the wide one with the less certain slopes.
  const isSharper =
    wide.uncertainties[0] * wideRung.count < 0.7 * uncertainties[0] * narrowRung.count;
  return isSharper && misfit <= 1.25 * (n + 2.5 * Math.sqrt(2 * n));
}

/** The Cholesky factor of the points' covariance about the centre. */
function shapeOf(cloud: readonly Point[] | undefined, center: Point): Matrix | undefined {
  if (!cloud) return undefined;
  const [covariance, factor] = [zeros(center.length), zeros(center.length)];
  for (const point of cloud) {
    const offset = Float64Array.from(point, (x, i) => x - center[i]);
    covariance.forEach((row, i) => addScaled(row, offset[i] / cloud.length, offset));
  }
  return cholesky(covariance, factor) ? factor : undefined;
}
