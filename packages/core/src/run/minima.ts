import { byValue, type Sample } from '../geometry/point';
import { SpatialIndex } from '../geometry/spatial-index';

/** In scaled coordinates: a two-thousandth of each variable's range. */
const DEFAULT_RADIUS = 1e-3;

/** The distinct minima of a run. */
export class Minima {
  private readonly index = new SpatialIndex('max');

  get size(): number {
    return this.index.size;
  }

  /** Returns whether no minimum was known within the radius. */
  add(minimum: Sample, radius = DEFAULT_RADIUS): boolean {
    const known = this.index.within(minimum.point, radius);
    if (known.every(({ value }) => minimum.value < value)) {
      for (const higher of known) this.index.remove(higher);
      this.index.add({ point: minimum.point.slice(), value: minimum.value });
    }
    return known.length === 0;
  }

  bestFirst(): Sample[] {
    return this.index.all().sort(byValue);
  }
}
