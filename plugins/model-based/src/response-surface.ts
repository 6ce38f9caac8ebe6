import type { LocalOptimizer, Point, Sample, Search, SearchContext } from '@globalts/core';
import {
  addScaled,
  apply,
  cholesky,
  hessianOf,
  identity,
  inner,
  norm,
  Regression,
  solveFactored,
  writeTerms,
  zeros,
  type Matrix,
} from '@globalts/numerics';
import { stepParameters } from '@globalts/toolkit';
import { z } from 'zod';

const parameters = stepParameters.pick({ initStepLength: true });

const MOST_FOR_FULL = 12;
/** Each shell is this much wider than the one below. */
const WIDENING = 2;
const MOST_SHELLS = 24;

interface Fit {
  readonly slopeAt: (z: Float64Array) => Float64Array;
  /** Absent unless the quadratic has one. */
  readonly minimum: Float64Array | undefined;
  /** The middle of the samples, and the variance of each slope there. */
  readonly centroid: Float64Array;
  readonly uncertainties: Float64Array;
}

/** A quadratic fitted to all samples at one distance from the centre. */
class Shell {
  private readonly regression: Regression;
  private level: number | undefined;

  constructor(
    private readonly dimension: number,
    private readonly terms: number,
  ) {
    this.regression = new Regression(terms);
  }

  get count(): number {
    return this.regression.count;
  }

  /** Failed points are left out. */
  add(zs: readonly Float64Array[], values: readonly number[]): void {
    const sound = [...zs.keys()].filter((k) => values[k] < Infinity);
    const rows = sound.map((k) => writeTerms(zs[k], new Float64Array(this.terms)));
    this.regression.add(rows, [sound.map((k) => values[k] - (this.level ??= values[k]))]);
  }

  fit(): Fit | undefined {
    const { dimension: n, terms } = this;
    const { count, normal } = this.regression;
    const solution = count > terms ? this.regression.solve().at(0) : undefined;
    if (!solution) return undefined;
    const { coefficients, squares } = solution;
    const factor = zeros(n);
    const [gradient, hessian] = [coefficients.slice(1, n + 1), hessianOf(coefficients, n)];
    hessian.forEach((row, i) => row.forEach((_, j) => j > i && (row[j] = hessian[j][i])));
    const variance = squares / (count - terms);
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
 * noise, until the function is no longer a quadratic. So it widens the samples for as long
 * as each width agrees with the one before (Lepski's rule). It asks for each new estimate as a single point.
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
    const shape = shapeOf(hints.cloud, start.point) ?? identity(n, step);
    const pointAt = (z: Float64Array) =>
      Array.from(apply(shape, z, z.slice()), (y, i) => start.point[i] + y);
    const isInside = (point: Point) =>
      point.every((x, i) => x >= box.lower[i] && x <= box.upper[i]);
    const shells = Array.from({ length: MOST_SHELLS }, () => new Shell(n, terms));
    let center: Float64Array = new Float64Array(n);

    /** Returns false if the box or failed points leave too little room at this width. */
    function* sample(shell: number): Search<boolean> {
      const pairs = Math.ceil(Math.max(terms + 4, shells[shell].count / 8, workers / 2));
      const zs: Float64Array[] = [];
      for (let tries = 0; zs.length < 2 * pairs; tries++) {
        if (tries > 4 * pairs) return false;
        const offset = center.map(() => random.normal() * WIDENING ** shell);
        const pair = [1, -1].map((sign) => center.map((entry, i) => entry + sign * offset[i]));
        if (pair.every((z) => isInside(pointAt(z)))) zs.push(...pair);
      }
      const values = (yield zs.map(pointAt)) as number[];
      shells[shell].add(zs, values);
      return values.filter(Number.isFinite).length > pairs;
    }

    // Shell 0 is as narrow as the cloud, where noise hides nearly all. So the widths begin above it.
    let trusted = 1;
    if (!(yield* sample(trusted))) return undefined;
    while (
      trusted + 1 < MOST_SHELLS &&
      (yield* sample(trusted + 1)) &&
      agree(shells[trusted], shells[trusted + 1])
    ) {
      center = shells[++trusted].fit()?.minimum ?? center;
      if (!isInside(pointAt(center)) || norm(center) > WIDENING ** trusted)
        center = new Float64Array(n);
    }
    while (trusted > 1) {
      const [below, here] = [shells[trusted - 1], shells[trusted]];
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
function agree(narrowShell: Shell, wideShell: Shell): boolean {
  const [narrow, wide] = [narrowShell.fit(), wideShell.fit()];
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
    wide.uncertainties[0] * wideShell.count < 0.7 * uncertainties[0] * narrowShell.count;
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
