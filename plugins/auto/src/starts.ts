import {
  byValue,
  Reduction,
  type Clusterizer,
  type Clusters,
  type Point,
  type Random,
  type Run,
  type Sample,
  type Sampler,
  type Sequence,
} from '@globalts/core';

/** The best share of the samples that is kept, era by era. The wider ones reach the high minima. */
const KEPT_SHARES = [0.2, 0.2, 0.5, 0.2, 1];
/** Samples for each variable in an era. Each begins with no clusters, which keeps memory bounded. */
const ERA = 100;
/** Every so many samples, one is drawn toward the faces of the box. */
const SKEWED_EVERY = 4;

/** GLOBAL's choice of starting points: the best samples that lie in no known basin. */
export class Starts {
  private readonly sequence: Sequence;
  /** The user's starts come first. */
  private readonly given: Sample[];
  private era = 0;
  private reduction = new Reduction(KEPT_SHARES[0]);
  private clusters: Clusters;

  constructor(
    private readonly run: Run,
    sampler: Sampler,
    private readonly clusterizer: Clusterizer,
  ) {
    this.given = run.starts.filter(({ value }) => value < Infinity).sort(byValue);
    this.sequence = sampler.createSequence(run.dimension, run.random);
    this.clusters = clusterizer.createClusters(run.dimension);
  }

  /** Draws one batch of samples if no start is at hand. Resolves to nothing if that gave none either. */
  async next(charge: (evaluations: number) => void): Promise<Sample | undefined> {
    const { run } = this;
    const given = this.given.shift();
    if (given) return given;
    const start = this.clusters.takeUnclustered() ?? (await this.draw(charge));
    const evaluate = (points: readonly Point[]) => {
      charge(points.length);
      return run.evaluate(points);
    };
    const verdict = start && this.clusters.needsSearch?.(start, evaluate);
    return !verdict || (await verdict) ? start : undefined;
  }

  private async draw(charge: (evaluations: number) => void): Promise<Sample | undefined> {
    const { run } = this;
    if (this.reduction.drawn >= ERA * run.dimension) {
      this.reduction = new Reduction(KEPT_SHARES[++this.era % KEPT_SHARES.length]);
      this.clusters = this.clusterizer.createClusters(run.dimension);
    }
    const count = Math.max(Math.min(3 * run.dimension + 4, 100), run.parallelism);
    const samples = await run.evaluate(
      this.sequence(count).map((point, i) =>
        i % SKEWED_EVERY === 1 ? skewed(point, run.random) : point,
      ),
    );
    charge(count);
    this.clusters.addSamples(this.reduction.add(samples), this.reduction.drawn);
    return this.clusters.takeUnclustered();
  }

  record(start: Sample, end: Sample): void {
    this.clusters.addSearch(start, end);
  }
}

/**
 * A range such as [0, 50] often only says that a variable is positive, and its value may be 0.1.
 * So these samples are spread evenly over up to three decades of the distance from a face.
 */
export function skewed(point: Point, random: Random): Point {
  const [decades, isOneSided] = [random.between(1, 3), random.uniform() < 0.5];
  return point.map((x) => {
    const gap = 2 * 10 ** ((-decades * (x + 1)) / 2);
    return isOneSided || random.uniform() < 0.5 ? gap - 1 : 1 - gap;
  });
}
