import { Reduction, type Sample } from '@globalts/core';
import FlatQueue from 'flatqueue';

/**
 * The cut-off level of Byrd et al., section 2. A reduction lets a sample in for good, but better
 * ones can push it above the level again, and while it is there no search may start from it.
 */
export class CutOff {
  private readonly reduction: Reduction;
  /** The values that were let in, split at the level, which is on top of the first heap. */
  private readonly below = new FlatQueue<number>();
  private readonly above = new FlatQueue<number>();
  private readonly heldBack = new FlatQueue<Sample>();

  constructor(readonly share: number) {
    this.reduction = new Reduction(share);
  }

  get level(): number {
    return this.below.peek() ?? Infinity;
  }

  /** Returns the samples that are below the level for the first time, or again after `holdBack`. */
  add(samples: readonly Sample[]): Sample[] {
    const { below, above, heldBack } = this;
    const entered = this.reduction.add(samples);
    const size = Math.max(1, Math.round(this.reduction.drawn * this.share));
    for (const { value } of entered) above.push(value, value);
    for (let value = above.peek(); value !== undefined; value = above.peek()) {
      if (below.length >= size && value >= this.level) break;
      above.pop();
      below.push(value, -value);
      if (below.length > size) {
        above.push(this.level, this.level);
        below.pop();
      }
    }

    let held = heldBack.peek();
    for (; held && held.value <= this.level; held = heldBack.peek()) {
      entered.push(held);
      heldBack.pop();
    }
    return entered;
  }

  holdBack(sample: Sample): void {
    this.heldBack.push(sample, sample.value);
  }
}
