import type { Sample } from '@globalts/core';
import { Reduction } from '@globalts/toolkit';
import FlatQueue from 'flatqueue';

/**
 * The cut-off level of Byrd et al., section 2. A reduction lets a sample in for good, but better
 * ones can push it above the level again, and while it is there no search may start from it.
 */
export class CutOff {
  private readonly reduction: Reduction;
  private readonly heldBack = new FlatQueue<Sample>();

  constructor(readonly share: number) {
    this.reduction = new Reduction(share);
  }

  get level(): number {
    return this.reduction.level;
  }

  /** Returns the samples that are below the level for the first time, or again after `holdBack`. */
  add(samples: readonly Sample[]): Sample[] {
    const { heldBack } = this;
    const entered = this.reduction.add(samples);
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
