import { distance, SpatialIndex, type Run, type Sample } from '@globalts/core';

/** Ends of searches this near each other are one minimum. In a flat-bottomed basin they may be up to the second distance. */
const [SAME_MINIMUM, MAYBE_SAME] = [1e-3, 0.1];
/** Keeps memory bounded on a function with countless minima. Beyond it only the lowest are listed. */
const MOST_MINIMA = 10_000;

const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;
const PROBES = 3;

/**
 * Ursem's hill–valley test: two points lie in different valleys if something higher than both lies
 * between them. The probes are not evenly spaced, since so are the minima of a periodic function.
 */
export async function hasHillBetween(
  a: Sample,
  b: Sample,
  probes: number,
  evaluate: Run['evaluate'],
): Promise<boolean> {
  const top = Math.max(a.value, b.value);
  for (let k = 1; k <= probes; k++) {
    const share = (k * GOLDEN_SHARE) % 1;
    const [{ value }] = await evaluate([a.point.map((x, i) => x + share * (b.point[i] - x))]);
    if (value - top > 1e-12 * Math.abs(top)) return true;
  }
  return false;
}

/** Enters minima in the run's result, each once. Where two lie close, it spends a few evaluations to tell them apart. */
export class MinimaList {
  private readonly minima = new SpatialIndex();
  /** On a plateau all points have the very same value, however far apart they are. */
  private readonly byValue = new Map<number, Sample[]>();
  private lowest = Infinity;

  /** Resolves to whether it is a new one. */
  async add(run: Run, minimum: Sample, label?: string): Promise<boolean> {
    const { minima } = this;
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
        !(await hasHillBetween(minimum, nearest, PROBES, (points) => run.evaluate(points))));
    if (isSame && nearest.value <= value) return false;
    if (isSame) minima.remove(nearest);
    minima.add(minimum);
    this.byValue.set(value, [...(this.byValue.get(value) ?? []).slice(-50), minimum]);
    run.addMinimum(minimum, isSame ? Math.max(gapTo(nearest), SAME_MINIMUM) : SAME_MINIMUM, label);
    return !isSame;
  }
}
