import { distance, SpatialIndex, type Run, type Sample } from '@globalts/core';
import { hasHillBetween, SAME_MINIMUM } from './hill-valley';

/** In a flat-bottomed basin searches may stop this far apart. */
const MAYBE_SAME = 0.1;
/** Keeps memory bounded on a function with countless minima. Beyond it only the lowest are listed. */
const MOST_MINIMA = 10_000;

/** Enters minima in the run's result, each once. */
export class Listing {
  private readonly minima = new SpatialIndex();
  /** On a plateau all points have the very same value, however far apart they are. */
  private readonly byValue = new Map<number, Sample[]>();
  private lowest = Infinity;

  constructor(private readonly run: Run) {}

  /** Resolves to whether it is a new one. */
  async add(minimum: Sample, label?: string): Promise<boolean> {
    const { run, minima } = this;
    const { point, value } = minimum;
    if (minima.size >= MOST_MINIMA && value >= this.lowest) return false;
    this.lowest = Math.min(this.lowest, value);
    const gapTo = (other: Sample) => distance(other.point, point, 'max');
    const nearest = [...minima.within(point, MAYBE_SAME), ...(this.byValue.get(value) ?? [])]
      .sort((a, b) => gapTo(a) - gapTo(b))
      .at(0);
    const isSame =
      nearest !== undefined &&
      (gapTo(nearest) <= SAME_MINIMUM ||
        !(await hasHillBetween(minimum, nearest, 3, (points) => run.evaluate(points))));
    if (isSame && nearest.value <= value) return false;
    if (isSame) minima.remove(nearest);
    minima.add(minimum);
    this.byValue.set(value, [...(this.byValue.get(value) ?? []).slice(-50), minimum]);
    run.addMinimum(minimum, isSame ? Math.max(gapTo(nearest), SAME_MINIMUM) : SAME_MINIMUM, label);
    return !isSame;
  }
}
