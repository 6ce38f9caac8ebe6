import {
  Tokens,
  type Clusterizer,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sample,
  type Sampler,
  type StopReason,
} from '@globalts/core';
import { fullLoad, InFlight } from '@globalts/toolkit';
import { inject } from 'inversify';
import { z } from 'zod';
import { LARGEST_DRAW, Multistart, multistartParameters } from './multistart';

const parameters = multistartParameters.extend({
  localSearchBatchSize: z
    .int()
    .min(0)
    .default(0)
    .describe(
      'Starts taken from the clusterizer at a time. With 0 each is taken only when a worker needs it, which wastes the fewest searches.',
    ),
});

type Parameters = z.output<typeof parameters>;

/** Algorithm 4.1 of Bánhelyi et al. With one worker and the default batch size it equals Global. */
export class PGlobal implements GlobalOptimizer {
  static readonly description =
    'Global as a pipeline: sampling, clustering and local searches overlap on many workers.';
  static readonly aliases = ['SerializedGlobal'];
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: Parameters,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.LocalOptimizer) private readonly localOptimizer: LocalOptimizer,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
  ) {}

  optimize(run: Run): Promise<StopReason | undefined> {
    const multistart = new Multistart(run, this.settings, this.sampler, this.clusterizer);
    return new Pipeline(run, this.settings, multistart, this.localOptimizer).drive();
  }
}

interface Iteration {
  readonly number: number;
  /** Whether the clusterizer may still hold starts of this iteration. */
  hasStarts: boolean;
  openSearches: number;
}

class Pipeline {
  private readonly work = new InFlight();
  private readonly samples: Sample[] = [];
  private samplesInFlight = 0;
  private readonly origins: { start: Sample; iteration: Iteration }[] = [];
  /** Those that have begun and not ended, oldest first. */
  private readonly iterations: Iteration[] = [];
  private stopReason: StopReason | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly parameters: Parameters,
    private readonly multistart: Multistart,
    private readonly localOptimizer: LocalOptimizer,
  ) {}

  /** Searches that are under way when a rule fires are finished: they are mostly paid for. */
  async drive(): Promise<StopReason | undefined> {
    const wanted = fullLoad(this.run);
    do {
      await this.work.next();
      while (this.work.size < wanted && this.advance());
    } while (this.work.size > 0);
    return this.stopReason;
  }

  /** Takes one step for a free worker, in the latest stage that has anything to do. */
  private advance(): boolean {
    if (this.stopReason) return false;
    return (
      this.endIteration() ||
      this.search() ||
      this.takeStarts() ||
      this.beginIteration() ||
      this.sample()
    );
  }

  private endIteration(): boolean {
    const oldest = this.iterations.at(0);
    if (!oldest || oldest.hasStarts || oldest.openSearches > 0) return false;
    this.iterations.shift();
    this.stopReason = this.multistart.endIteration();
    return true;
  }

  private search(): boolean {
    const origin = this.origins.shift();
    if (!origin) return false;
    const { start, iteration } = origin;
    this.work.add(this.multistart.search(this.localOptimizer, start), (end) => {
      this.multistart.recordSearch(start, end, iteration.number);
      iteration.openSearches--;
    });
    return true;
  }

  private takeStarts(): boolean {
    const iteration = this.iterations.at(-1);
    if (!iteration?.hasStarts) return false;
    do {
      const start = this.multistart.takeStart();
      if (start) {
        this.origins.push({ start, iteration });
        iteration.openSearches++;
      } else {
        iteration.hasStarts = false;
      }
    } while (iteration.hasStarts && this.origins.length < this.parameters.localSearchBatchSize);
    return true;
  }

  private beginIteration(): boolean {
    const { samples, multistart } = this;
    const { newSampleSize } = this.parameters;
    const areTheLast =
      samples.length > 0 && multistart.samplesLeft === 0 && this.samplesInFlight === 0;
    if (samples.length < newSampleSize && !areTheLast) return false;
    const number = multistart.beginIteration(samples.splice(0, newSampleSize));
    this.iterations.push({ number, hasStarts: true, openSearches: 0 });
    return true;
  }

  private sample(): boolean {
    const { run, multistart } = this;
    if (multistart.searchStop || multistart.samplesLeft === 0) return false;
    const points = multistart.draw(
      Math.min(Math.ceil(this.parameters.newSampleSize / run.parallelism), LARGEST_DRAW),
    );
    this.samplesInFlight += points.length;
    this.work.add(run.evaluate(points, { together: true }), (samples) => {
      this.samplesInFlight -= samples.length;
      for (const sample of samples) this.samples.push(sample);
    });
    return true;
  }
}
