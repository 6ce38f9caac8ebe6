import {
  distance,
  SpatialIndex,
  type Clusterizer,
  type Clusters,
  type Run,
  type Sample,
} from '@globalts/core';
import { hasHillBetween } from '@globalts/toolkit';
import { z } from 'zod';
import FlatQueue from 'flatqueue';

const parameters = z.object({
  neighbours: z
    .int()
    .min(1)
    .max(100)
    .default(3)
    .describe('How many of the nearest lower members a sample is tested against.'),
  mostProbes: z
    .int()
    .min(1)
    .max(100)
    .default(5)
    .describe('The most evaluations on the line between two samples.'),
});

type Parameters = z.output<typeof parameters>;

/** Ends of searches this near each other are one minimum, in a box that is 2 wide. */
const SAME_MINIMUM = 1e-3;

/** The clustering of Maree, Alderliesten, Thierens and Bosman, made as each sample's turn comes. */
export class HillValley implements Clusterizer {
  static readonly description =
    'A sample joins a cluster if no hill lies between it and a lower member nearby. It spends a few evaluations to find that out.';
  static readonly parameters = parameters;

  constructor(private readonly settings: Parameters) {}

  createClusters(dimension: number): Clusters {
    return new Valleys(dimension, this.settings);
  }
}

class Valleys implements Clusters {
  readonly resolution = SAME_MINIMUM;
  private readonly members = new SpatialIndex('euclidean');
  private readonly ends = new SpatialIndex();
  private readonly lowestFirst = new FlatQueue<Sample>();
  private drawn = 1;

  constructor(
    private readonly dimension: number,
    private readonly settings: Parameters,
  ) {}

  addSamples(samples: readonly Sample[], drawn: number): void {
    this.drawn = Math.max(drawn, 1);
    for (const sample of samples) this.lowestFirst.push(sample, sample.value);
  }

  takeUnclustered(): Sample | undefined {
    return this.lowestFirst.pop();
  }

  async needsSearch(sample: Sample, evaluate: Run['evaluate']): Promise<boolean> {
    const { neighbours, mostProbes } = this.settings;
    // The usual distance between neighbouring samples. Nothing narrower can be resolved yet.
    const spacing = 2 * this.drawn ** (-1 / this.dimension);
    const lower = this.members.nearestLower(sample, neighbours);
    this.members.add(sample);
    for (const member of lower) {
      const gaps = distance(sample.point, member.point, 'euclidean') / spacing;
      const probes = Math.min(Math.floor(gaps + 0.7), mostProbes);
      if (!(await hasHillBetween(sample, member, probes, evaluate))) return false;
    }
    return true;
  }

  addSearch(_: Sample, end: Sample): boolean {
    if (this.ends.within(end.point, SAME_MINIMUM).length > 0) return false;
    this.ends.add(end);
    this.members.add(end);
    return true;
  }
}
