import { distance, type Point, type Sample } from '@globalts/core';
import FlatQueue from 'flatqueue';
import type { BoxRecord } from './trisection';

/** Finds the lowest centres that keep their distance from each other (Pseudocode 3.1). */
export class BestBoxes {
  /** As the run handed them out, since it knows only by those which points are feasible. */
  private readonly samples: Sample[] = [];
  private admitsBelow = Infinity;
  /** By their values. */
  private readonly records = new Map<number, Point>();

  constructor(
    private readonly count: number,
    private readonly weights: readonly number[],
    private readonly minSeparation = Math.hypot(...weights) / 2,
  ) {}

  offer(sample: Sample): void {
    if (!(sample.value < this.admitsBelow)) return;
    this.samples.push(sample);
    // Any centre may turn out to be the second best box, but only a record can be the first.
    if (this.count > 1) return;
    this.admitsBelow = sample.value;
    this.records.set(sample.value, sample.point);
  }

  mayList({ center, value }: BoxRecord): boolean {
    const record = this.records.get(value);
    return record ? distance(record, center, 'max') === 0 : this.count > 1;
  }

  /** Lowest first. A centre that `accept` turns down takes no place and keeps no other away. */
  choose(accept: (sample: Sample) => boolean = () => true): Sample[] {
    const queue = new FlatQueue<Sample>();
    for (const sample of this.samples) queue.push(sample, sample.value);

    const chosen: Sample[] = [];
    for (let next = queue.pop(); next && chosen.length < this.count; next = queue.pop()) {
      const sample = next;
      if (chosen.every((other) => this.areApart(sample, other)) && accept(sample)) {
        chosen.push(sample);
      }
    }
    return chosen;
  }

  areApart({ point: a }: Sample, { point: b }: Sample): boolean {
    let sum = 0;
    // A weight is the length of a whole range, which is 2 in scaled coordinates.
    for (let i = 0; i < a.length; i++) sum += ((this.weights[i] * (a[i] - b[i])) / 2) ** 2;
    return Math.sqrt(sum) >= this.minSeparation;
  }
}
