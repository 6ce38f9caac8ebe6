import {
  byValue,
  type Clusterizer,
  type Clusters,
  type Point,
  type Random,
  type Run,
  type Sample,
  type Sampler,
  type Sequence,
} from '@globalts/core';
import { Reduction } from '@globalts/toolkit';
import { STARTS } from './tuning';

/** GLOBAL's choice of starting points: the best samples that lie in no known basin. */
export class Starts {
  private readonly sequence: Sequence;
  /** The user's starts come first. */
  private readonly given: Sample[];
  private reduction = new Reduction(STARTS.keptShare);
  private clusters: Clusters;

  constructor(
    run: Run,
    sampler: Sampler,
    private readonly clusterizer: Clusterizer,
  ) {
    this.given = run.starts.filter(({ value }) => value < Infinity).sort(byValue);
    this.sequence = sampler.createSequence(run.dimension, run.random);
    this.clusters = clusterizer.createClusters(run.dimension);
  }

  /** Draws one batch of samples if no start is at hand. Resolves to nothing if that gave none either. */
  async next(run: Run): Promise<Sample | undefined> {
    const given = this.given.shift();
    if (given) return given;
    const start = this.clusters.takeUnclustered() ?? (await this.draw(run));
    const verdict = start && this.clusters.needsSearch?.(start, (points) => run.evaluate(points));
    return !verdict || (await verdict) ? start : undefined;
  }

  private async draw(run: Run): Promise<Sample | undefined> {
    if (this.reduction.drawn >= STARTS.era * run.dimension) {
      this.reduction = new Reduction(STARTS.keptShare);
      this.clusters = this.clusterizer.createClusters(run.dimension);
    }
    const count = Math.max(STARTS.batch(run.dimension), run.parallelism);
    const samples = await run.evaluate(
      this.sequence(count).map((point, i) =>
        i % STARTS.skewedEvery === 1 ? skewed(point, run.random) : point,
      ),
    );
    this.clusters.addSamples(this.reduction.add(samples), this.reduction.drawn);
    return this.clusters.takeUnclustered();
  }

  record(start: Sample, end: Sample): void {
    this.clusters.addSearch(start, end);
  }
}

/**
 * A range such as [0, 50] often only says that a variable is positive, and its value may be 0.1.
 * So these samples are spread evenly over a few decades of the distance from a face.
 */
export function skewed(point: Point, random: Random): Point {
  const [decades, isOneSided] = [random.between(1, STARTS.skewedDecades), random.uniform() < 0.5];
  return point.map((x) => {
    const gap = 2 * 10 ** ((-decades * (x + 1)) / 2);
    return isOneSided || random.uniform() < 0.5 ? gap - 1 : 1 - gap;
  });
}
