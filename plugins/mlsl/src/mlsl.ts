import {
  Tokens,
  type Clusterizer,
  type Clusters,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Run,
  type Sample,
  type Sampler,
  type Sequence,
  type StopReason,
} from '@globalts/core';
import { fullLoad, InFlight } from '@globalts/toolkit';
import { inject } from 'inversify';
import { FoundMinima } from './found-minima';
import { ITERATIONS_WITHOUT_BUDGET, mlslParameters, type MlslParameters } from './parameters';
import { StartPoints } from './start-points';
import { areAllMinimaFound } from './stop-rule';
import { stratifiedSequence } from './subregions';

/** Byrd, Dert, Rinnooy Kan and Schnabel, Concurrent Stochastic Methods for Global Optimization. */
export class Mlsl implements GlobalOptimizer {
  static readonly description =
    'Multi-level single linkage: searches from each sample that has no lower one nearby.';
  static readonly parameters = mlslParameters;

  constructor(
    @inject(Tokens.Parameters) private readonly parameters: MlslParameters,
    @inject(Tokens.Sampler) private readonly sampler: Sampler,
    @inject(Tokens.Clusterizer) private readonly clusterizer: Clusterizer,
    @inject(Tokens.LocalOptimizer) private readonly localOptimizer: LocalOptimizer,
  ) {}

  optimize(run: Run): Promise<StopReason> {
    const { parameters, localOptimizer } = this;
    const sequence = stratifiedSequence(
      this.sampler,
      parameters.subregions ?? run.parallelism,
      run,
    );
    const clusters = this.clusterizer.createClusters(run.dimension);
    return new Iterations(run, parameters, sequence, localOptimizer, clusters).drive();
  }
}

/**
 * Algorithm 3.1 without its barriers: workers that find no search to do sample for the next
 * iteration. That wastes nothing. Open searches can only add minima, and more minima only put the
 * stop off, so an iteration that the rule asks for now would be asked for after them too.
 */
class Iterations {
  private readonly work = new InFlight();
  private readonly starts: StartPoints;
  private readonly minima: FoundMinima;
  private readonly usesStopRule: boolean;
  private readonly maxIterations: number;
  /** For each open search, oldest first, the number of samples when it was selected. */
  private readonly openSearches: number[] = [];
  private iterations = 0;
  private searches = 0;
  /** The number of workers that the work in flight can occupy. */
  private load = 0;

  constructor(
    private readonly run: Run,
    private readonly parameters: MlslParameters,
    private readonly sequence: Sequence,
    private readonly localOptimizer: LocalOptimizer,
    private readonly clusters: Clusters,
  ) {
    this.starts = new StartPoints(clusters, parameters);
    this.minima = new FoundMinima(run, clusters);
    const { stopRule, maxNumberOfIterations } = parameters;
    const hasBudget = run.budget !== undefined;
    this.usesStopRule =
      run.target === undefined && (stopRule === 'auto' ? !hasBudget : stopRule === 'bayesian');
    this.maxIterations =
      maxNumberOfIterations ??
      (this.usesStopRule && !hasBudget ? ITERATIONS_WITHOUT_BUDGET : Infinity);
  }

  async drive(): Promise<StopReason> {
    const { start } = this.run;
    // The user's start is no random sample, so it stays out of the rule and always gets its search.
    if (start && start.value < Infinity) this.search(start);

    const wantedLoad = fullLoad(this.run);
    for (;;) {
      while (this.load < wantedLoad) {
        const next = this.starts.take();
        if (next) this.search(next);
        else if (this.isLowGroundExhausted()) this.starts.liftCutOff();
        else if (this.iterations < this.maxIterations && !this.hasConverged()) this.sample();
        else break;
      }
      if (this.work.size === 0) return this.hasConverged() ? 'converged' : 'maxIterations';
      await this.work.next();
    }
  }

  private sample(): void {
    const { run, starts, minima } = this;
    const points = this.sequence(this.parameters.newSampleSize);
    run.log(
      `Iteration ${++this.iterations}: ${this.searches} searches and ${minima.count} minima so far`,
    );
    this.launch(run.evaluate(points), Math.min(points.length, run.parallelism), (samples) => {
      // They are kept for long, and where an answer is one number the rest of a record says nothing.
      const isPlain = run.isConstrained === false && !run.isFit;
      starts.addIteration(
        isPlain ? samples.map(({ point, value }) => ({ point, value })) : samples,
      );
    });
  }

  private search(start: Sample): void {
    const { run, starts, openSearches } = this;
    const { drawn } = starts;
    this.searches++;
    openSearches.push(drawn);
    const search = () => run.search(this.localOptimizer, { start, stopNear: this.minima.beaten });
    const verdict =
      start === run.start
        ? undefined
        : this.clusters.needsSearch?.(start, (points) => run.evaluate(points));
    this.launch(
      verdict?.then((isNeeded) => (isNeeded ? search() : undefined)) ?? search(),
      1,
      (end) => {
        openSearches.splice(openSearches.indexOf(drawn), 1);
        if (!end) return;
        this.minima.addSearch(start, end);
        if (end.value === start.value) starts.addPlateau(start.value);
      },
    );
  }

  private launch<T>(work: Promise<T>, workers: number, handle: (result: T) => void): void {
    this.load += workers;
    this.work.add(work, (result) => {
      this.load -= workers;
      handle(result);
    });
  }

  /** Whether the rule holds below the cut-off, by the iterations whose searches have all ended. */
  private isLowGroundExhausted(): boolean {
    const { starts, openSearches, parameters } = this;
    const settled =
      openSearches.length > 0 ? openSearches[0] - parameters.newSampleSize : starts.drawn;
    return starts.canLiftCutOff && this.searches > 0 && this.expectsNoMoreMinima(settled);
  }

  private hasConverged(): boolean {
    const haveAllSamplesFailed = this.searches === 0 && this.work.size === 0;
    if (!this.usesStopRule || haveAllSamplesFailed) return false;
    return this.expectsNoMoreMinima(this.iterations * this.parameters.newSampleSize);
  }

  /** There is at least one minimum, though no search may have confirmed it. */
  private expectsNoMoreMinima(drawn: number): boolean {
    return areAllMinimaFound(Math.max(this.minima.count, 1), Math.round(this.starts.share * drawn));
  }
}
