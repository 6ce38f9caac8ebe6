import {
  byValue,
  distance,
  isEvaluation,
  isFeasible,
  SpatialIndex,
  type Run,
  type Sample,
  type SearchResult,
  type SearchTask,
} from '@globalts/core';

/** Ends of searches this near each other are one minimum; up to the second distance they may be. */
const [SAME, MAYBE_SAME] = [1e-3, 0.1];
/** Keeps memory bounded on a function with countless minima. Beyond it only records are listed. */
const MOST_MINIMA = 10_000;
const MOST_WATCHED = 30;

/** The best point and the minima so far. */
export class Findings {
  /** Whether a descent has ended at the best point, so that polishing it would gain nothing. */
  isPolished = false;
  /** The evaluations that had been spent when the best value last fell notably. */
  lastGain = 0;
  private lowest: Sample[] = [];
  private readonly minima = new SpatialIndex();

  constructor(
    private readonly run: Run,
    public best: Sample,
    private readonly wantsFeasible = false,
  ) {}

  /** Returns whether the sample is notably better than the best so far. */
  note(sample: Sample, isPolished = false): boolean {
    const { value } = this.best;
    if (!(sample.value < value)) return false;
    if (this.wantsFeasible && isEvaluation(sample) && !isFeasible(sample)) return false;
    const isNotable = !(value - sample.value <= 1e-9 * Math.abs(sample.value));
    this.best = sample;
    this.isPolished = isPolished || (this.isPolished && !isNotable);
    if (isNotable) this.lastGain = this.run.evaluations;
    return isNotable;
  }

  /** The lowest known minima, in whose neighbourhood a descent has nothing new to find. */
  get beaten(): SearchTask['stopNear'] {
    return { minima: this.lowest, radius: 0.01 };
  }

  /** Lists the end of a search among the minima, if it converged to one. */
  async list(end: SearchResult, start: Sample): Promise<void> {
    const isRecord =
      end.value <= this.best.value && end.value < (this.lowest.at(0)?.value ?? Infinity);
    // A search that never moved stands on a plateau, where every point would pass for a minimum.
    if (
      !end.converged ||
      (!isRecord && (end.value >= start.value || this.minima.size >= MOST_MINIMA))
    )
      return;

    const gapTo = ({ point }: Sample) => distance(point, end.point, 'max');
    const nearest = this.minima
      .within(end.point, MAYBE_SAME)
      .sort((a, b) => gapTo(a) - gapTo(b))
      .at(0);
    const isSame = nearest && (gapTo(nearest) <= SAME || !(await this.hasRidge(end, nearest)));
    if (isSame && byValue(nearest, end) <= 0) return;
    if (isSame) this.minima.remove(nearest);
    this.minima.add(end);
    this.lowest = [...this.lowest, end].sort(byValue).slice(0, MOST_WATCHED);
    this.run.addMinimum(end, isSame ? Math.max(gapTo(nearest), SAME) : SAME);
  }

  /** In a flat-bottomed basin searches stop far apart, but with nothing higher between them. */
  private async hasRidge(a: Sample, b: Sample): Promise<boolean> {
    const [higher, lower] = a.value > b.value ? [a, b] : [b, a];
    const between = (share: number) => higher.point.map((x, i) => x + share * (lower.point[i] - x));
    for (const share of [0.382, 0.09]) {
      const [probe] = await this.run.evaluate([between(share)]);
      this.note(probe);
      if (probe.value - higher.value > 1e-12 * Math.abs(higher.value)) return true;
    }
    return false;
  }
}
