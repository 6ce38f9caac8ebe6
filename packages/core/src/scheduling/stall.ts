import { compareEvaluations, type Rank } from '../evaluation/evaluation';
import type { Totals } from './totals';

/** Tells when the best point, or with several goals the front, has not improved for so many evaluations. */
export class Stall {
  private best: Rank = { objective: Infinity, violation: Infinity };
  private frontRevision = 0;
  private lastGain = 0;

  constructor(
    private readonly limit: number,
    private readonly totals: Totals,
  ) {}

  /** It is asked after each commit. */
  isReachedAt(evaluations: number): boolean {
    const { committedBest, front } = this.totals;
    const { objective, violation } = committedBest;
    const revision = front?.revision ?? 0;
    if (compareEvaluations(committedBest, this.best) < 0 || revision > this.frontRevision)
      [this.best, this.frontRevision, this.lastGain] = [
        { objective, violation },
        revision,
        evaluations,
      ];
    return evaluations - this.lastGain >= this.limit;
  }
}
