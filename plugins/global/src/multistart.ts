import {
  slot,
  type Clusterizer,
  type Clusters,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type Sampler,
  type SearchResult,
  type Sequence,
  type StopReason,
} from '@globalts/core';
import { Reduction } from '@globalts/toolkit';
import { z } from 'zod';

const limit = (description: string) => z.int().min(1).optional().describe(description);

export const multistartParameters = z.object({
  newSampleSize: z
    .int()
    .min(1)
    .max(1_000_000)
    .default(100)
    .describe('Samples drawn in each iteration.'),
  sampleReducingFactor: z
    .number()
    .positive()
    .max(1)
    .default(0.1)
    .describe('The best share of all samples, which is kept for clustering.'),
  maxNumberOfSamples: limit('The most samples in the whole run.'),
  maxNumberOfIterations: limit('The most iterations.'),
  maxNumberOfLocalSearches: limit('The most local searches.'),
  maxNumberOfLocalOptima: limit('The run ends when it has found this many distinct minima.'),
  patience: z
    .int()
    .min(0)
    .default(1)
    .describe(
      'The run ends after this many iterations in a row without a new minimum, unless a target is still unmet. 0 turns the rule off, and is the default in an XML file that states a limit.',
    )
    .meta({ isStoppingRule: true }),
  sampler: slot('Sampler', 'Uniform').describe('Draws the samples.'),
  localOptimizer: slot('LocalOptimizer', 'NUnirandi').describe(
    'Searches from each sample that joins no cluster.',
  ),
  clusterizer: slot('Clusterizer', 'SingleLinkage').describe(
    'Decides which samples need no search.',
  ),
});

export type MultistartParameters = z.output<typeof multistartParameters>;

/** A large sample is drawn in parts, so that memory follows what the budget has paid for. */
export const LARGEST_DRAW = 4096;

/** Iterations to try while no sample at all has succeeded. */
const PATIENCE_WITHOUT_VALUES = 100;

/** The steps and stop rules of GLOBAL. Its sequential and parallel forms differ only in their order. */
export class Multistart {
  private readonly sequence: Sequence;
  private readonly clusters: Clusters;
  private readonly reduction: Reduction;
  private samplesDrawn = 0;
  private iterationsBegun = 0;
  private iterationsEnded = 0;
  private lastFruitfulIteration = 0;
  private searchesBegun = 0;
  private minima = 0;
  private lowestEnd = Infinity;

  constructor(
    private readonly run: Run,
    private readonly parameters: MultistartParameters,
    sampler: Sampler,
    clusterizer: Clusterizer,
  ) {
    this.sequence = sampler.createSequence(run.dimension, run.random);
    this.clusters = clusterizer.createClusters(run.dimension);
    this.reduction = new Reduction(parameters.sampleReducingFactor);
  }

  /** Samples that the limits still allow. */
  get samplesLeft(): number {
    const {
      maxNumberOfSamples = Infinity,
      maxNumberOfIterations = Infinity,
      newSampleSize,
    } = this.parameters;
    return Math.min(maxNumberOfSamples, maxNumberOfIterations * newSampleSize) - this.samplesDrawn;
  }

  /** The rule that forbids any further search, if one does. */
  get searchStop(): StopReason | undefined {
    const { maxNumberOfLocalSearches = Infinity, maxNumberOfLocalOptima = Infinity } =
      this.parameters;
    if (this.minima >= maxNumberOfLocalOptima) return 'maxLocalOptima';
    return this.searchesBegun >= maxNumberOfLocalSearches ? 'maxLocalSearches' : undefined;
  }

  draw(count: number): Point[] {
    const points = this.sequence(Math.min(count, this.samplesLeft));
    this.samplesDrawn += points.length;
    return points;
  }

  /** Reduces and clusters an iteration's samples. Returns the iteration's number. */
  beginIteration(samples: readonly Sample[]): number {
    const { start, starts } = this.run;
    const kept = this.reduction.add(samples);
    const given = this.iterationsBegun === 0 && start ? [start, ...starts] : [];
    kept.push(...given.filter(({ value }) => value < Infinity));
    this.clusters.addSamples(kept, this.reduction.drawn);
    return ++this.iterationsBegun;
  }

  /** The next sample to search from. */
  takeStart(): Sample | undefined {
    const start = this.searchStop ? undefined : this.clusters.takeUnclustered();
    if (start) this.searchesBegun++;
    return start;
  }

  /** Resolves to nothing if the clusterizer, on looking closer, finds the search needless. */
  search(optimizer: LocalOptimizer, start: Sample): Promise<SearchResult | undefined> {
    const { run, clusters } = this;
    const verdict = clusters.needsSearch?.(start, (points) => run.evaluate(points));
    if (!verdict) return run.search(optimizer, { start });
    return verdict.then((isNeeded) => {
      if (!isNeeded) this.searchesBegun--;
      return isNeeded ? run.search(optimizer, { start }) : undefined;
    });
  }

  recordSearch(start: Sample, end: SearchResult | undefined, iteration: number): void {
    if (!end) return;
    const isNew = this.clusters.addSearch(start, end);
    const isRecord = end.value < this.lowestEnd;
    if (isRecord) this.lowestEnd = end.value;

    // A search that never moved stands on a plateau, where every point would pass for a minimum.
    const isMinimum = end.converged && (end.value < start.value || isRecord);
    if (isMinimum && this.run.addMinimum(end, this.clusters.resolution)) this.minima++;
    if (isNew && (isMinimum || isRecord))
      this.lastFruitfulIteration = Math.max(this.lastFruitfulIteration, iteration);
  }

  /** Call it when all searches of the oldest open iteration have ended. */
  endIteration(): StopReason | undefined {
    const {
      maxNumberOfIterations = Infinity,
      maxNumberOfSamples = Infinity,
      newSampleSize,
      patience,
    } = this.parameters;
    const iteration = ++this.iterationsEnded;
    this.run.log(
      `Iteration ${iteration}: ${this.searchesBegun} local searches, ${this.minima} minima, the lowest at ${this.lowestEnd}`,
    );

    if (this.searchStop) return this.searchStop;
    if (iteration >= maxNumberOfIterations) return 'maxIterations';
    if (iteration * newSampleSize >= maxNumberOfSamples) return 'maxSamples';
    const allowed = this.searchesBegun > 0 ? patience : Math.max(patience, PATIENCE_WITHOUT_VALUES);
    const mayGiveUp = patience > 0 && this.run.target === undefined;
    return mayGiveUp && iteration - this.lastFruitfulIteration >= allowed ? 'converged' : undefined;
  }
}
