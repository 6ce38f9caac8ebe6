import {
  byValue,
  distance,
  SpatialIndex,
  type Clusterizer,
  type Clusters,
  type Sample,
} from '@globalts/core';
import FlatQueue from 'flatqueue';
import { z } from 'zod';
import { criticalShare, radiusOfBoxVolume } from './critical-distance';

const parameters = z.object({
  sigma: z
    .number()
    .positive()
    .default(2)
    .describe(
      'Scales the volume within the critical distance. A smaller value starts more searches; above 4 their number stays finite in an endless run.',
    ),
});

/** The resolution as a share of the neighbourhood's width, were that a cube. */
const RESOLUTION = 1 / 40;
/** Beyond this many samples the higher half is forgotten, as under a cut-off level that falls. */
const MOST_SAMPLES = 2 ** 17;

export class MultiLevelLinkage implements Clusterizer {
  static readonly description =
    'A sample needs no search while any lower sample lies within the critical distance.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  createClusters(dimension: number): Clusters {
    return new Links(dimension, this.settings.sigma);
  }
}

/**
 * The start rule of Rinnooy Kan and Timmer, without comparing all pairs in every iteration.
 *
 * One link to a lower neighbour rules a sample out until the critical distance shrinks below that
 * link's length, so only then is the sample looked at again. The number of samples has to grow by
 * a factor for that to happen, which keeps the cost per sample to a few queries in the whole run.
 */
class Links implements Clusters {
  private samples = new SpatialIndex('euclidean');
  private ceiling = Infinity;
  private readonly ends = new SpatialIndex('max');
  /** The samples that have a link, the longest link on top. */
  private readonly linked = new FlatQueue<Sample>();
  /** The samples that have to be looked at, the lowest on top. */
  private readonly unlinked = new FlatQueue<Sample>();
  private readonly boxRadius: number;
  /** The critical distance, as a share of `boxRadius`. */
  private scale = 1;

  constructor(
    private readonly dimension: number,
    private readonly sigma: number,
  ) {
    this.boxRadius = radiusOfBoxVolume(dimension);
  }

  get resolution(): number {
    return 2 * Math.min(this.scale, 1) * RESOLUTION;
  }

  private get criticalDistance(): number {
    return this.scale * this.boxRadius;
  }

  addSamples(offered: readonly Sample[], drawn: number): void {
    const { linked, unlinked } = this;
    if (this.samples.size > MOST_SAMPLES) this.forgetHigherHalf();
    const samples = offered.filter(({ value }) => value <= this.ceiling);
    this.scale = criticalShare(this.sigma, drawn) ** (1 / this.dimension);
    this.samples.addAll(samples);
    for (const sample of samples) unlinked.push(sample, sample.value);

    while (-(linked.peekValue() ?? 0) > this.criticalDistance) {
      const sample = linked.pop();
      if (sample) unlinked.push(sample, sample.value);
    }
  }

  takeUnclustered(): Sample | undefined {
    for (let sample = this.unlinked.pop(); sample; sample = this.unlinked.pop()) {
      const lower = this.samples.lowerNeighbour(sample, this.criticalDistance);
      if (!lower) return sample;
      this.linked.push(sample, -distance(sample.point, lower.point, 'euclidean'));
    }
    return undefined;
  }

  private forgetHigherHalf(): void {
    const { linked } = this;
    const kept = new Set(
      this.samples
        .all()
        .sort(byValue)
        .slice(0, MOST_SAMPLES / 2),
    );
    this.ceiling = [...kept][kept.size - 1].value;
    this.samples = new SpatialIndex('euclidean');
    this.samples.addAll([...kept]);
    const links = Array.from({ length: linked.length }, () => ({
      length: linked.peekValue() ?? 0,
      sample: linked.pop(),
    }));
    linked.shrink();
    for (const { sample, length } of links)
      if (sample && kept.has(sample)) linked.push(sample, length);
  }

  /** Ends are no samples: unlike in single linkage, they have no say in where searches start. */
  addSearch(_start: Sample, end: Sample): boolean {
    const isNew = this.ends.within(end.point, this.resolution).length === 0;
    if (isNew) this.ends.add(end);
    return isNew;
  }
}
