import {
  byValue,
  SpatialIndex,
  type Clusterizer,
  type Clusters,
  type Sample,
} from '@globalts/core';
import FlatQueue from 'flatqueue';
import { z } from 'zod';

const parameters = z.object({
  alpha: z
    .number()
    .min(0)
    .max(1)
    .default(0.9)
    .describe('A larger value shrinks the critical distance faster, which starts more searches.'),
  norm: z.enum(['max', 'euclidean']).default('max').describe('How distances are measured.'),
});

type Parameters = z.output<typeof parameters>;

/** Searches end this far apart in one minimum, however small the critical distance has become. */
const FINEST_RESOLUTION = 1e-3;

export class SingleLinkage implements Clusterizer {
  static readonly description =
    'A sample joins a cluster that has a lower member within the critical distance.';
  static readonly aliases = [
    'GlobalSingleLinkageClusterizer',
    'SerializedGlobalSingleLinkageClusterizer',
  ];
  static readonly parameters = parameters;

  constructor(private readonly settings: Parameters) {}

  createClusters(dimension: number): Clusters {
    return new LinkedClusters(dimension, this.settings);
  }
}

/**
 * Recursive single linkage, Algorithms 3.2, 4.3 and 4.4 of Bánhelyi et al. Members stay for good.
 * Which cluster a sample joined never affects the search, so only the centres are told apart.
 */
class LinkedClusters implements Clusters {
  private readonly centers: SpatialIndex;
  private readonly members: SpatialIndex;
  private readonly unclustered: SpatialIndex;
  /** The unclustered samples by value. Those that have joined since are skipped on the way out. */
  private readonly lowestFirst = new FlatQueue<Sample>();
  private sampleCount = 0;

  constructor(
    private readonly dimension: number,
    private readonly settings: Parameters,
  ) {
    this.centers = new SpatialIndex(settings.norm);
    this.members = new SpatialIndex(settings.norm);
    this.unclustered = new SpatialIndex(settings.norm);
  }

  get resolution(): number {
    return Math.max(this.criticalDistance() / 10, FINEST_RESOLUTION);
  }

  addSamples(samples: readonly Sample[]): void {
    this.sampleCount += samples.length;
    const reach = this.criticalDistance();
    const { members, unclustered } = this;
    const isBatchAlone = unclustered.size === 0;
    unclustered.addAll(samples);
    // In the index's order successive queries touch the same memory, which tells on large batches.
    for (const sample of isBatchAlone ? unclustered.all() : samples) {
      if (members.lowerNeighbour(sample, reach) && unclustered.remove(sample))
        this.join(sample, reach);
      else this.lowestFirst.push(sample, sample.value);
    }
  }

  takeUnclustered(): Sample | undefined {
    for (let sample = this.lowestFirst.pop(); sample; sample = this.lowestFirst.pop()) {
      if (this.unclustered.remove(sample)) return sample;
    }
    return undefined;
  }

  addSearch(start: Sample, end: Sample): boolean {
    this.sampleCount++;
    const reach = this.criticalDistance();
    const center = this.centers.within(end.point, this.resolution).sort(byValue).at(0);
    if (!center || end.value < center.value) {
      if (center) this.centers.remove(center);
      this.centers.add(end);
    }
    this.join(end, reach);
    this.join(start, reach);
    return !center;
  }

  /** Adds a member, and then every unclustered sample that a chain of links leads to. */
  private join(first: Sample, reach: number): void {
    const joined = [first];
    for (let sample = joined.pop(); sample; sample = joined.pop()) {
      this.members.add(sample);
      for (const neighbour of this.unclustered.higherNeighbours(sample, reach)) {
        this.unclustered.remove(neighbour);
        joined.push(neighbour);
      }
    }
  }

  /** (1 − α^(1/(N − 1)))^(1/n). It only shrinks, so a pair that was too far apart stays so. */
  private criticalDistance(): number {
    const exponent = Math.log(this.settings.alpha) / Math.max(this.sampleCount - 1, 1);
    return (-Math.expm1(exponent)) ** (1 / this.dimension);
  }
}
