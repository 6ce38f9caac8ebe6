import { byValue, type Sample } from '../geometry/point';
import { SpatialIndex } from '../geometry/spatial-index';

/** In scaled coordinates: a two-thousandth of each variable's range. */
const DEFAULT_RADIUS = 1e-3;

interface Listed extends Sample {
  readonly label: string | undefined;
}

/** The distinct minima of a run. */
export class Minima {
  private readonly index = new SpatialIndex<Listed>('max');

  /** Grows with every change. */
  revision = 0;

  get size(): number {
    return this.index.size;
  }

  hasNear({ point }: Sample, radius = DEFAULT_RADIUS): boolean {
    return this.index.within(point, Math.max(radius, DEFAULT_RADIUS)).length > 0;
  }

  /** Returns whether no minimum was known within the radius. */
  add(minimum: Sample, radius = DEFAULT_RADIUS, label?: string): boolean {
    // A confirmed minimum stands for the unconfirmed points next to it.
    if (label && this.index.within(minimum.point, DEFAULT_RADIUS).some((near) => !near.label))
      return true;
    const known = this.index.within(minimum.point, radius);
    if (known.every(({ value }) => minimum.value < value)) {
      this.revision++;
      for (const higher of known) this.index.remove(higher);
      this.index.add({ point: minimum.point.slice(), value: minimum.value, label });
    }
    return known.length === 0;
  }

  bestFirst(): Listed[] {
    return this.index.all().sort(byValue);
  }
}
