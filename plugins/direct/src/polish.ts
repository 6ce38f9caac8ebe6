import type { LocalOptimizer, Run, Sample, SearchResult } from '@globalts/core';
import type { BestBoxes } from './best-boxes';

const FIRST_ROUND_PER_VARIABLE = 100;
/** The factor by which the evaluations grow between two rounds. */
const ROUND_SPACING = 3;
/** The share of a budget after which the last round begins. */
const LAST_CALL = 0.75;

/**
 * Local searches from the best boxes. They come in rounds during the run and not just after it,
 * since a run that ends at a target or a time limit has no afterwards.
 */
export class Polish {
  /** The number of evaluations at which the next round begins. */
  due: number;
  private readonly lastCall: number;
  /** Where the searches from each box have led. */
  private readonly ends = new Map<Sample, SearchResult>();

  constructor(
    private readonly run: Run,
    private readonly optimizer: LocalOptimizer,
    private readonly bestBoxes: BestBoxes,
  ) {
    this.lastCall = Math.ceil(LAST_CALL * (run.budget ?? Infinity));
    this.due = Math.min(FIRST_ROUND_PER_VARIABLE * run.dimension, this.lastCall);
  }

  /** An early round may cost as much as the run so far; the last may take all that is left. */
  async round(isLast = this.run.evaluations >= this.lastCall): Promise<void> {
    const { run, ends } = this;
    const left = (run.budget ?? Infinity) - run.evaluations;
    const boxes = this.bestBoxes.choose().filter((box) => !ends.get(box)?.converged);
    // Fixed shares keep the searches from racing each other for the end of the budget.
    const allowance = Math.floor((isLast ? left : Math.min(left, run.evaluations)) / boxes.length);
    if (allowance > 0) {
      const results = await Promise.all(
        boxes.map((box) => run.search(this.optimizer, { start: ends.get(box) ?? box, allowance })),
      );
      results.forEach((end, i) => {
        ends.set(boxes[i], end);
        if (end.converged) run.addMinimum(end);
      });
    }
    this.due = isLast ? Infinity : Math.min(ROUND_SPACING * run.evaluations, this.lastCall);
  }

  /** Whether a search that began or ended near the box has converged on something as low. */
  supersedes(box: Sample): boolean {
    const isNear = (other: Sample) => !this.bestBoxes.areApart(box, other);
    return [...this.ends].some(
      ([start, end]) => end.converged && end.value <= box.value && (isNear(start) || isNear(end)),
    );
  }
}
