import { distance, SpatialIndex, type Point, type Sample } from '@globalts/core';
import { Regression } from '@globalts/numerics';

/** With more variables a fit has no mixed terms, and with still more none is made. */
const [MOST_FOR_FULL, MOST_FOR_FIT] = [4, 12];

/** Guesses values from a quadratic through the nearest samples. */
export class Estimates {
  private readonly samples = new SpatialIndex('euclidean');

  add(sample: Sample): void {
    if (sample.value < Infinity && sample.point.length <= MOST_FOR_FIT) this.samples.add(sample);
  }

  /** Infinity if there is no telling. */
  at(point: Point): number {
    const { length: terms } = termsOf(point);
    const near = this.samples.nearestLower({ point, value: Infinity }, 2 * terms);
    if (near.length < terms) return Infinity;
    const gaps = near.map((sample) => distance(sample.point, point, 'euclidean'));
    if (gaps[0] === 0) return near[0].value;
    const rows = near.map((sample) =>
      termsOf(sample.point.map((x, i) => (x - point[i]) / gaps[0])),
    );
    const heights = near.map(({ value }) => value - near[0].value);
    const fit = new Regression(terms)
      .add(
        rows,
        [heights],
        gaps.map((gap) => (gaps[0] / gap) ** 3),
      )
      // The centres lie on a few lines, which leave some terms open.
      .addRidge((diagonal) => 1e-9 * (1 + diagonal))
      .solve()
      .at(0);
    return fit ? near[0].value + fit.coefficients[0] : Infinity;
  }
}

function termsOf(z: Point): Float64Array {
  const products = z.flatMap((x, i) =>
    z.slice(z.length <= MOST_FOR_FULL ? 0 : i, i + 1).map((y) => x * y),
  );
  return Float64Array.from([1, ...z, ...products]);
}
