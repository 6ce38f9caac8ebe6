import type { Clusters, Sample } from '@globalts/core';
import { CutOff } from './cut-off';
import { FIRST_REDUCING_FACTOR, type MlslParameters } from './parameters';

/** Step 2 of Algorithm 3.1: turns each iteration's samples into starts, in the order of their searches. */
export class StartPoints {
  /** The number of samples from which starts have been selected. */
  drawn = 0;
  private cutOff: CutOff | undefined;
  /** The samples that the cut-off keeps out, for as long as it may still be lifted. */
  private excluded: Set<Sample> | undefined;
  private readonly plateauValues = new Set<number>();
  /** The samples of iterations that wait until the one before has handed out its starts. */
  private readonly iterations: (readonly Sample[])[] = [];
  /** The next one is last. */
  private readonly selected: Sample[] = [];

  constructor(
    private readonly clusters: Clusters,
    private readonly parameters: MlslParameters,
  ) {
    const { sampleReducingFactor } = parameters;
    this.cutOff = new CutOff(sampleReducingFactor ?? FIRST_REDUCING_FACTOR);
    this.excluded = sampleReducingFactor === undefined ? new Set() : undefined;
  }

  /** The paper's γ. */
  get share(): number {
    return this.cutOff?.share ?? 1;
  }

  get canLiftCutOff(): boolean {
    return this.excluded !== undefined;
  }

  addIteration(samples: readonly Sample[]): void {
    this.iterations.push(samples);
  }

  /** Notes a value from which a search could not move. */
  addPlateau(value: number): void {
    this.plateauValues.add(value);
  }

  liftCutOff(): void {
    const excluded = [...(this.excluded ?? [])];
    this.cutOff = this.excluded = undefined;
    this.clusters.addSamples(this.reduce(excluded), this.drawn);
  }

  take(): Sample | undefined {
    for (;;) {
      if (this.selected.length === 0) this.select();
      if (this.selected.length > 0) return this.selected.pop();
      const samples = this.iterations.shift();
      if (!samples) return undefined;
      this.drawn += samples.length;
      this.clusters.addSamples(this.reduce(samples), this.drawn);
    }
  }

  private reduce(samples: readonly Sample[]): Sample[] {
    const { cutOff, excluded, plateauValues } = this;
    // No point of a plateau has a lower neighbour, so with no cut-off each would get a search.
    if (!cutOff)
      return samples.filter(({ value }) => value < Infinity && !plateauValues.has(value));
    const entered = cutOff.add(samples);
    for (const sample of samples) excluded?.add(sample);
    for (const sample of entered) excluded?.delete(sample);
    return entered;
  }

  /** The clusterizer gives the lowest first, so the highest is known only when all are taken. */
  private select(): void {
    const { clusters, cutOff, selected } = this;
    const wanted = this.parameters.searchOrder === 'highestFirst' ? Infinity : 1;
    while (selected.length < wanted) {
      const sample = clusters.takeUnclustered();
      if (!sample) return;
      if (cutOff && sample.value > cutOff.level) {
        cutOff.holdBack(sample);
        this.excluded?.add(sample);
      } else {
        selected.push(sample);
      }
    }
  }
}
