import {
  distance,
  InputError,
  Tokens,
  vector,
  type Box,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type StopReason,
} from '@globalts/core';
import { inject, optional } from 'inversify';
import { BestBoxes } from './best-boxes';
import { decompose } from './decomposition';
import { Master, type MasterSetup } from './master';
import { directParameters, type DirectParameters } from './parameters';
import { Partition, type MasterShard } from './partition';
import { Polish } from './polish';
import { Speculation } from './speculation';
import { diameterInUnits, Patience } from './stop-rules';
import type { BoxRecord, Division } from './trisection';
import { sidesInUnits } from './user-units';

/** 32 MB of points. Only an iteration in hundreds of variables needs several such batches. */
const MOST_COORDINATES_IN_BATCH = 2 ** 22;

/** Attempts to rebuild the masters on workers, before they are kept in this process. */
const MOST_REBUILDS = 3;

const MASTERS_WARNING = `Direct's masters were lost ${MOST_REBUILDS + 1} times in a row, so their boxes were kept in the main process. The workers may be short of memory, or have another version of globalts.`;

/** A box among the best, in the user's units. */
export interface BestBox<X = number[]> {
  x: X;
  value: number;
  /** In the order of the variables. */
  sides: number[];
}

/** Jones's DIRECT, with the additions of VTDIRECT95 by He, Watson and Sosonkina. */
export class Direct implements GlobalOptimizer {
  static readonly description =
    'Divides the box into ever smaller ones, most finely where values are low. It draws no random numbers.';
  static readonly aliases = ['VTdirect', 'pVTdirect'];
  static readonly parameters = directParameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: DirectParameters,
    @inject(Tokens.LocalOptimizer) @optional() private readonly localOptimizer?: LocalOptimizer,
  ) {}

  static createShard(setup: MasterSetup): Master {
    return new Master(setup);
  }

  optimize(run: Run): Promise<StopReason> {
    const openMaster = (setup: MasterSetup): MasterShard =>
      this.settings.masters > 1 ? run.openShard(this, setup) : localMaster(setup);
    return new DirectRun(run, this.settings, this.localOptimizer, openMaster).drive();
  }
}

function localMaster(setup: MasterSetup): MasterShard {
  const master = new Master(setup);
  return { ask: (updates) => Promise.resolve(master.answer(updates)), close: () => undefined };
}

class DirectRun {
  private readonly parts: Box[];
  private partition: Partition;
  private readonly bestBoxes: BestBoxes;
  private readonly polish: Polish | undefined;
  private readonly speculation: Speculation | undefined;
  /** The values of the iteration under way. */
  private values: number[] = [];
  /** Those of the earlier ones, if the masters may have to be rebuilt. */
  private readonly history: Float64Array[] = [];
  /** Those with a part that may be listed, since no master can be asked once the run has ended. */
  private readonly divisions: Division[] = [];
  private lowest = Infinity;

  constructor(
    private readonly run: Run,
    private readonly parameters: DirectParameters,
    localOptimizer: LocalOptimizer | undefined,
    private openMaster: (setup: MasterSetup) => MasterShard,
  ) {
    const { weights = vector(run.dimension, 1), subdomains, bestBoxes, minSeparation } = parameters;
    const { separationWeights = weights } = parameters;
    for (const [name, { length }] of Object.entries({ weights, separationWeights }))
      if (length !== run.dimension)
        throw new InputError(
          `${name} of Direct: expected ${run.dimension} numbers, one for each variable that is not fixed; received ${length}.`,
        );
    this.parts = decompose(subdomains, weights);
    this.partition = new Partition(run, parameters, this.parts, openMaster);
    this.bestBoxes = new BestBoxes(bestBoxes, separationWeights, minSeparation);
    this.polish = localOptimizer && new Polish(run, localOptimizer, this.bestBoxes);
    if (parameters.speculative && run.parallelism > 1)
      this.speculation = new Speculation(
        run,
        (points) => this.evaluateInBins(points),
        (estimate) => this.partition.predict(estimate),
      );
  }

  async drive(): Promise<StopReason> {
    const { run, bestBoxes, polish } = this;
    if (run.start) bestBoxes.offer(run.start);
    run.onEnd((best) => {
      // A limit may have ended the run in the middle of a batch.
      if (best && !polish?.supersedes(best)) bestBoxes.offer(best);
      this.report(
        bestBoxes.choose((box) => polish?.supersedes(box) || run.addMinimum(box, 0, 'best box')),
      );
    });
    const reason = await this.iterate();
    this.partition.close();
    await polish?.round(true);
    return reason;
  }

  private report(chosen: readonly Sample[]): void {
    const { run } = this;
    const { subdomains } = this.partition;
    const iterations = Math.max(0, this.partition.iterations);
    const leader = subdomains.reduce((a, b) => (b.lowest < a.lowest ? b : a));
    const bestBoxes = chosen.flatMap((sample) => {
      // A start or a speculative point is the centre of no box.
      const box = this.boxAround(sample);
      if (box === undefined) return [];
      const sides = sidesInUnits(run, sample.point, leader.geometry.sidesOf(box));
      return {
        x: run.locate(sample.point),
        value: run.maximize ? -sample.value : sample.value,
        sides,
      };
    });
    run.addToResult({ iterations, diameter: diameterInUnits(leader, run), bestBoxes });
  }

  private boxAround(sample: Sample): BoxRecord | undefined {
    const { partition } = this;
    for (const division of this.divisions.toReversed()) {
      const { geometry } = partition.subdomains[division.subdomain];
      for (const [part, value] of division.values.entries()) {
        const box = value === sample.value && geometry.partOf(division, part);
        if (box && distance(box.center, sample.point, 'max') === 0) return box;
      }
    }
    return partition.parentOf(sample);
  }

  private async iterate(): Promise<StopReason> {
    const { run, parameters, bestBoxes } = this;
    const patience = new Patience(run, parameters);
    for (;;) {
      const lowestBefore = this.lowest;
      const isLower = (value: number) => value < lowestBefore;
      if (!(await this.partition.select())) await this.rebuild();
      if (!(await this.evaluate())) return 'maxEvaluations';

      const { partition, values } = this;
      for (const division of partition.divide(values))
        if (bestBoxes.mayList(division.box) || division.values.some(isLower))
          this.divisions.push(division);
      if (parameters.masters > 1) this.history.push(Float64Array.from(values));
      this.values = [];

      const { iterations, stopReason } = partition;
      if (iterations === 0) continue;
      if (this.lowest < lowestBefore)
        run.log(`Iteration ${iterations}: ${run.evaluations} evaluations, lowest ${this.lowest}`);
      if (stopReason !== undefined || patience.isOver(this.lowest))
        return stopReason ?? 'converged';
    }
  }

  /** A master's boxes came from all the others, so new masters go through the search again together. */
  private async rebuild(): Promise<void> {
    const { run } = this;
    this.partition.close();
    for (let attempt = 0; ; attempt++) {
      run.log(`A master is lost. Rebuilding from ${this.history.length - 1} iterations.`);
      if (attempt === MOST_REBUILDS) {
        this.openMaster = localMaster;
        run.addToResult({ warnings: [MASTERS_WARNING] });
      }
      const partition = new Partition(run, this.parameters, this.parts, this.openMaster);
      if (await partition.replay(this.history)) return void (this.partition = partition);
      partition.close();
    }
  }

  /**
   * Evaluates the trials, and returns whether the budget sufficed. It asks for no more than is
   * left, because which points the run would drop depends on the number of workers.
   */
  private async evaluate(): Promise<boolean> {
    const { run, partition, values, bestBoxes, polish, speculation } = this;
    const { trialCount } = partition;
    const longestBatch = Math.floor(MOST_COORDINATES_IN_BATCH / run.dimension);
    while (values.length < trialCount) {
      while (polish && run.evaluations >= polish.due) await polish.round();
      const room = Math.min(run.budget ?? Infinity, polish?.due ?? Infinity) - run.evaluations;
      if (room <= 0) return false;

      const points = partition.trials(values.length, Math.min(room, longestBatch));
      const samples = speculation?.samplesAt(points, room) ?? this.evaluateInBins(points);
      for (const sample of await samples) {
        values.push(sample.value);
        bestBoxes.offer(sample);
        if (sample.value < this.lowest) this.lowest = sample.value;
      }
    }
    return true;
  }

  private evaluateInBins(points: readonly Point[]): Promise<Sample[]> {
    const { run } = this;
    const { binSize } = this.parameters;
    if (binSize === undefined || run.parallelism === 1) return run.evaluate(points);
    const bins = Array.from({ length: Math.ceil(points.length / binSize) }, (_, i) =>
      run.evaluate(points.slice(i * binSize, (i + 1) * binSize), { together: true }),
    );
    return Promise.all(bins).then((samples) => samples.flat());
  }
}
