import type { Sample } from '@globalts/core';
import FlatQueue from 'flatqueue';

/** Keeps the best share of all samples drawn so far, and releases each when it first gets in. */
export class Reduction {
  drawn = 0;
  /** The values within the share, highest on top. */
  private readonly kept = new FlatQueue<undefined>();
  /** All others, lowest on top. One that was released and pushed out again is only a value. */
  private readonly reserve = new FlatQueue<Sample | undefined>();

  constructor(private readonly share: number) {}

  /** The highest value within the share. */
  get level(): number {
    return -(this.kept.peekValue() ?? -Infinity);
  }

  /** Returns the samples, new or old, that have entered the share. */
  add(samples: readonly Sample[]): Sample[] {
    const { kept, reserve } = this;
    this.drawn += samples.length;
    for (const sample of samples) if (sample.value < Infinity) reserve.push(sample, sample.value);

    // Rounded, because GLOBALJ's configs write 2/3 as 0.66666 and 16 of 400 as 0.03999.
    const quota = Math.max(1, Math.round(this.drawn * this.share));
    const released: Sample[] = [];
    for (let lowest = reserve.peekValue(); lowest !== undefined; lowest = reserve.peekValue()) {
      if (kept.length >= quota) {
        const highest = this.level;
        if (highest <= lowest) break;
        kept.pop();
        reserve.push(undefined, highest);
      }
      const sample = reserve.pop();
      kept.push(undefined, -lowest);
      if (sample) released.push(sample);
    }
    return released;
  }
}
