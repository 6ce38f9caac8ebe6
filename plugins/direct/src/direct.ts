import {
  InputError,
  Tokens,
  vector,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type StopReason,
} from '@globalts/core';
import { inject, optional } from 'inversify';
import { BestBoxes } from './best-boxes';
import { Boxes } from './boxes';
import { decompose } from './decomposition';
import { directParameters, type DirectParameters } from './parameters';
import { Polish } from './polish';
import { Speculation } from './speculation';
import { diameterInUnits, Patience, stopRule } from './stop-rules';
import { Subdomain } from './subdomain';
import { sidesInUnits } from './user-units';

/** 32 MB of points. Only an iteration in hundreds of variables needs several such batches. */
const MOST_COORDINATES_IN_BATCH = 2 ** 22;

/** How many iterations a forecast looks ahead. */
const HORIZON = 6;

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

  optimize(run: Run): Promise<StopReason> {
    return new DirectRun(run, this.settings, this.localOptimizer).drive();
  }
}

class DirectRun {
  private readonly boxes: Boxes;
  private readonly subdomains: Subdomain[];
  private readonly bestBoxes: BestBoxes;
  private readonly polish: Polish | undefined;
  private readonly speculation: Speculation | undefined;
  private active: Subdomain[];
  private iterations = 0;
  private lowest = Infinity;

  constructor(
    private readonly run: Run,
    private readonly parameters: DirectParameters,
    localOptimizer: LocalOptimizer | undefined,
  ) {
    const { weights = vector(run.dimension, 1), subdomains, bestBoxes, minSeparation } = parameters;
    const { separationWeights = weights } = parameters;
    for (const [name, { length }] of Object.entries({ weights, separationWeights }))
      if (length !== run.dimension)
        throw new InputError(
          `${name} of Direct: expected ${run.dimension} numbers, one for each variable that is not fixed; received ${length}.`,
        );
    this.boxes = new Boxes(run.dimension);
    this.active = this.subdomains = decompose(subdomains, weights).map(
      (part) => new Subdomain(this.boxes, part, parameters),
    );
    this.bestBoxes = new BestBoxes(bestBoxes, separationWeights, minSeparation);
    this.polish = localOptimizer && new Polish(run, localOptimizer, this.bestBoxes);
    if (parameters.speculative && run.parallelism > 1)
      this.speculation = new Speculation(
        run,
        (points) => this.evaluateInBins(points),
        (estimate) => this.predict(estimate),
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
    await polish?.round(true);
    return reason;
  }

  private report(chosen: readonly Sample[]): void {
    const { run, boxes, subdomains, iterations } = this;
    const leader = subdomains.reduce((a, b) => (b.lowest < a.lowest ? b : a));
    const bestBoxes = chosen.flatMap((sample) => {
      // A start or a speculative point is the centre of no box.
      const box = boxes.find(sample);
      if (box === undefined) return [];
      const sides = sidesInUnits(run, sample.point, leader.shapeOf(box).sides);
      return {
        x: run.locate(sample.point),
        value: run.maximize ? -sample.value : sample.value,
        sides,
      };
    });
    run.addToResult({ iterations, diameter: diameterInUnits(leader, run), bestBoxes });
  }

  /** Takes turns among the subdomains. */
  private *predict(estimate: (point: Point) => number): Generator<Point> {
    const { maxIterations = Infinity } = this.parameters;
    const horizon = Math.min(HORIZON, maxIterations - this.iterations - 1);
    let forecasts = this.active.map((subdomain) =>
      subdomain.predict(horizon, estimate)[Symbol.iterator](),
    );
    while (forecasts.length > 0) {
      const steps = forecasts.map((points) => points.next());
      for (const step of steps) if (!step.done) yield step.value;
      forecasts = forecasts.filter((_, k) => !steps[k].done);
    }
  }

  /** The subdomains keep in step, so that their points make one batch in one order. */
  private async iterate(): Promise<StopReason> {
    const { run, parameters } = this;
    const { maxIterations } = parameters;
    // A forgotten box could still be one of several best, whose sides the result gives.
    const limitColumns = parameters.limitColumns && parameters.bestBoxes === 1;
    const patience = new Patience(run, parameters);

    let { active } = this;
    if (!(await this.evaluate(active.map(({ root }) => root)))) return 'maxEvaluations';
    for (const subdomain of active) subdomain.file(subdomain.root);

    for (let iteration = 1; ; iteration++) {
      const lowestBefore = this.lowest;
      const trials: number[] = [];
      for (const subdomain of active) subdomain.sample(trials);
      if (!(await this.evaluate(trials))) return 'maxEvaluations';
      for (const subdomain of active) subdomain.divide(trials);
      this.iterations = iteration;
      if (this.lowest < lowestBefore) {
        run.log(`Iteration ${iteration}: ${run.evaluations} evaluations, lowest ${this.lowest}`);
      }

      const reasons = active.map((subdomain) => stopRule(subdomain, iteration, parameters, run));
      active = this.active = active.filter((_, i) => reasons[i] === undefined);
      if (active.length === 0 || patience.isOver(this.lowest)) return reasons[0] ?? 'converged';
      if (limitColumns && maxIterations !== undefined) {
        for (const subdomain of active) subdomain.limitColumns(maxIterations - iteration);
      }
    }
  }

  /**
   * Gives the boxes their values, and returns whether the budget sufficed. It asks for no more than
   * is left, because which points the run would drop depends on the number of workers.
   */
  private async evaluate(trials: readonly number[]): Promise<boolean> {
    const { run, boxes, bestBoxes, polish, speculation } = this;
    const longestBatch = Math.floor(MOST_COORDINATES_IN_BATCH / run.dimension);
    for (let done = 0; done < trials.length;) {
      while (polish && run.evaluations >= polish.due) await polish.round();
      const room = Math.min(run.budget ?? Infinity, polish?.due ?? Infinity) - run.evaluations;
      if (room <= 0) return false;

      const batch = trials.slice(done, done + Math.min(room, longestBatch));
      const points = batch.map((box) => boxes.center(box));
      const samples = speculation?.samplesAt(points, room) ?? this.evaluateInBins(points);
      for (const sample of await samples) {
        boxes.values[trials[done++]] = sample.value;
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
