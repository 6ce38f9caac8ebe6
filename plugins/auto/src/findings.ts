import {
  byValue,
  type Point,
  type Run,
  type Sample,
  type SearchResult,
  type SearchTask,
} from '@globalts/core';
import { MinimaList } from '@globalts/toolkit';
import { FINDINGS } from './tuning';

/** For a search that only needs a place to begin. */
export const unevaluated = (point: Point): Sample => ({ point, value: Infinity });

/** The best point and the minima so far. */
export class Findings {
  /** Whether a descent has ended at the best point, so that polishing it would gain nothing. */
  isPolished = false;
  /** The evaluations that had been spent when the best value last fell notably. */
  lastGain = 0;
  private lowest: Sample[] = [];
  private readonly minima = new MinimaList();

  constructor(public best: Sample) {}

  note(run: Run, sample: Sample, isPolished = false): void {
    const { value } = this.best;
    if (!(sample.value < value)) return;
    const isNotable = !(value - sample.value <= FINDINGS.notableGain * Math.abs(sample.value));
    this.best = sample;
    this.isPolished = isPolished || (this.isPolished && !isNotable);
    if (isNotable) this.lastGain = run.evaluations;
  }

  /** The lowest known minima, in whose neighbourhood a descent has nothing new to find. */
  get beaten(): SearchTask['stopNear'] {
    return { minima: this.lowest, radius: FINDINGS.avoidedRadius };
  }

  /** Lists the end of a search among the minima, if it converged to one. */
  async list(run: Run, end: SearchResult, start: Sample): Promise<void> {
    const isRecord =
      end.value <= this.best.value && end.value < (this.lowest.at(0)?.value ?? Infinity);
    // A search that never moved stands on a plateau, where every point would pass for a minimum.
    if (!end.converged || (!isRecord && end.value >= start.value)) return;
    if ((await this.minima.add(run, end)) || isRecord)
      this.lowest = [...this.lowest, end].sort(byValue).slice(0, FINDINGS.mostAvoided);
  }
}
