import {
  byValue,
  deriveRun,
  isFeasible,
  SpatialIndex,
  type Evaluation,
  type GlobalOptimizer,
  type LocalOptimizer,
  type Point,
  type Run,
  type Sample,
  type SearchResult,
  type SearchTask,
} from '@globalts/core';
import {
  LEAST_SAMPLE,
  needsLargerSample,
  typicalSizesOf,
  type TypicalSizes,
} from './typical-sizes';

/** The evaluations that are kept back for ending on a feasible point, for each variable. */
const RESERVE = 150;
/** An optimizer without searches gets a polish after this many evaluations for each variable, and whenever they have grown by the factor. */
const [FIRST_POLISH, POLISH_FACTOR] = [50, 4];
/** The most that is drawn for an optimizer that handles constraints, which needs no samples to rank. */
const SMALL_SAMPLE = 10;
const SAME_MINIMUM = 1e-3;

export interface Searchers {
  /** Drives the optimizer's local searches, and the polisher. */
  readonly method: LocalOptimizer;
  readonly polisher: LocalOptimizer;
}

/**
 * Stands between a global optimizer and its run. Once constraints show, it measures their sizes,
 * has every local search driven by the method of multipliers, and sees that the run ends on a
 * feasible minimum.
 */
export class Supervisor {
  private sizes: TypicalSizes | undefined = undefined;
  private measuring: Promise<void> | undefined = undefined;
  /** The first sample as far as it has come, and what else was evaluated before the sizes were known. */
  private sample: (Evaluation | undefined)[] = [];
  private readonly unscaled: Evaluation[] = [];

  /** The lowest sample that the optimizer has been given, and whether a search converged on it. */
  private lowest: (Sample & { readonly converged?: boolean }) | undefined = undefined;
  /** The first sample, lowest first. */
  private spareStarts: Sample[] = [];
  private readonly confirmed = new WeakSet<Point>();
  private readonly listed = new SpatialIndex('max');
  private readonly descents: Promise<void>[] = [];
  private hasOwnSearches = false;
  /** An optimizer that handles constraints needs only the sizes. */
  private isSelfReliant = false;
  private nextPolish: number;

  constructor(
    private readonly run: Run,
    private readonly searchers: Searchers,
  ) {
    this.nextPolish = FIRST_POLISH * (run.dimension + 1);
  }

  async optimize(optimizer: GlobalOptimizer): ReturnType<GlobalOptimizer['optimize']> {
    const { run } = this;
    this.isSelfReliant = optimizer.handlesConstraints === true;
    run.onEnd(() => run.isConstrained && this.scale([]));
    const needsPolish = () => run.isConstrained && !this.isSelfReliant && run.dimension > 0;
    run.reserve(
      (budget) => (needsPolish() ? Math.min(budget / 4, RESERVE * (run.dimension + 1)) : 0),
      () => this.polish(run.best),
    );
    const scaled = (given: readonly Evaluation[]) =>
      run.isConstrained ? this.scaled(given) : [...given];
    const [[start], starts, known] = await Promise.all([
      scaled(run.start ? [run.start] : []),
      scaled(run.starts),
      scaled(run.known),
    ]);
    const overrides: Partial<Run> = {
      start,
      starts,
      known,
      evaluate: (points, options) =>
        (run.isConstrained === false ? run : this).evaluate(points, options),
      search: (local, task) => {
        this.hasOwnSearches = true;
        return (run.isConstrained === false ? run : this).search(local, task);
      },
      // While a reserve is spent the sample waits, so its work must not wait for the sample.
      reserve: (size, work) =>
        run.reserve(size, (budget) => {
          if (run.isConstrained) this.scale([]);
          return work(budget);
        }),
      addMinimum: (...terms) => (run.isConstrained ? this : run).addMinimum(...terms),
    };
    const reason = await optimizer.optimize(deriveRun(run, overrides));
    if (needsPolish()) {
      await Promise.all(this.descents);
      await this.polish();
    }
    return reason;
  }

  async evaluate(...request: Parameters<Run['evaluate']>): Promise<Evaluation[]> {
    const isScaled = this.sizes !== undefined;
    const evaluations = await this.run.evaluate(...request);
    if (!this.run.isConstrained) return evaluations;
    const scaled = isScaled ? evaluations : await this.scaled(evaluations);
    for (const evaluation of scaled) this.note(evaluation);
    return scaled;
  }

  async search(optimizer: LocalOptimizer, task: SearchTask): Promise<SearchResult> {
    const { run } = this;
    // A part of the box need not hold a feasible point.
    const isGuided = run.isConstrained && !task.box;
    if (isGuided && !this.sizes) await this.scaled([]);
    const end = await (isGuided ? this.guided(optimizer, task) : run.search(optimizer, task));
    if (!run.isConstrained) return end;
    // This search may have been the first to show the constraints.
    if (!this.sizes) await this.scaled(end.evaluation ? [end.evaluation] : []);
    this.note(end);
    return end;
  }

  /** On the kinks of a penalty any search may come to rest, so only a guided one is believed. */
  addMinimum(minimum: Sample, radius = SAME_MINIMUM, label?: string): boolean {
    const { run, listed } = this;
    if (!(minimum.value < Infinity)) return false;
    const isNew = listed.within(minimum.point, Math.max(radius, SAME_MINIMUM)).length === 0;
    if (label === undefined && run.dimension > 0 && !this.confirmed.has(minimum.point)) {
      if (isNew) this.descents.push(this.descendFrom(minimum, radius));
      return isNew;
    }
    const isListed = run.addMinimum(minimum, radius, label);
    if (isListed) listed.add({ point: minimum.point, value: minimum.value });
    return isListed;
  }

  /** Resolves, once the sizes are known, to these evaluations as judged by them. */
  private async scaled(evaluations: readonly Evaluation[]): Promise<Evaluation[]> {
    if (!this.sizes) {
      for (const evaluation of evaluations) this.unscaled.push(evaluation);
      await (this.measuring ??= this.measure());
    }
    return this.scale(evaluations);
  }

  private async measure(): Promise<void> {
    const { run } = this;
    if (run.dimension === 0) return;
    const size = Math.min(2 * run.dimension + 8, 40);
    if (this.isSelfReliant)
      await this.draw(Math.max(LEAST_SAMPLE, Math.min(run.parallelism, size)));
    if (!this.isSelfReliant) await this.draw(size);
    else if (needsLargerSample(this.sample as Evaluation[]))
      await this.draw(SMALL_SAMPLE - this.sample.length);
    this.spareStarts = this.scale(this.sample as Evaluation[]).sort(byValue);
  }

  /** One by one, so that a run that ends here still has those that were finished. */
  private async draw(count: number): Promise<void> {
    const { run, sample } = this;
    const { length } = sample;
    const points = Array.from({ length: count }, () => run.random.pointIn(run.box));
    await Promise.all(
      points.map(async (point, i) => ([sample[length + i]] = await run.evaluate([point]))),
    );
  }

  /** The first call takes the sizes from as much of the sample as there is. */
  private scale(evaluations: readonly Evaluation[]): Evaluation[] {
    const { run } = this;
    if (!this.sizes) {
      const sample = this.sample.filter((evaluation) => evaluation !== undefined);
      this.sizes = typicalSizesOf(sample, run.equalityTolerance);
      run.scaleConstraints(this.sizes, [...this.unscaled.splice(0), ...sample]);
    }
    return run.scaleConstraints(this.sizes, evaluations);
  }

  private async guided(optimizer: LocalOptimizer, task: SearchTask): Promise<SearchResult> {
    const { run, sizes } = this;
    const hints = { ...task.hints, objectiveScale: sizes?.objectiveScale };
    const end = await (optimizer.handlesConstraints
      ? run.search(optimizer, { ...task, hints })
      : run.search(this.searchers.method, { ...task, hints, inner: optimizer }));
    if (!end.converged) return end;
    this.confirmed.add(end.point);
    const { evaluation } = end;
    if (!evaluation || isFeasible(evaluation) || !evaluation.isWithinRounding) return end;
    const [conceded] = this.concede({ ...evaluation, point: end.point });
    return { ...end, value: conceded.value, evaluation: conceded };
  }

  /** Widens the tolerances of equalities that rounding keeps from meeting them. */
  private concede(evaluation: Evaluation): Evaluation[] {
    const sizes = this.sizes ?? typicalSizesOf([], this.run.equalityTolerance);
    const { tolerances: before } = sizes;
    const tolerances = evaluation.equalities.map((h, i) =>
      Math.max(Math.abs(h), typeof before === 'number' ? before : before[i]),
    );
    this.sizes = { ...sizes, tolerances };
    return this.scale([evaluation]);
  }

  private note(sample: Sample): void {
    if (sample.value < (this.lowest?.value ?? Infinity)) this.lowest = sample;
    // A time limit or an abort leaves no room for a polish at the end.
    const { evaluations } = this.run;
    if (evaluations < this.nextPolish || this.hasOwnSearches || this.isSelfReliant) return;
    this.nextPolish = POLISH_FACTOR * evaluations;
    this.descents.push(this.polish());
    // Along an equality such an optimizer only creeps, and may never reach another basin.
    const hasEqualities = this.sample.some((evaluation) => evaluation?.equalities.length);
    const spare = hasEqualities ? this.spareStarts.shift() : undefined;
    if (spare) this.descents.push(this.descendFrom(spare));
  }

  /** Unless a search has converged on the lowest point, one is made from there. */
  private async polish(best?: Evaluation): Promise<void> {
    const { lowest } = this;
    this.scale([]);
    // A search that is still under way may have come further than anything handed over.
    const isAhead =
      best &&
      (!lowest || (isFeasible(best) && best.value < lowest.value - 1e-6 * Math.abs(lowest.value)));
    if (isAhead) await this.descendFrom({ point: best.point, value: Infinity });
    else if (lowest && !lowest.converged) await this.descendFrom(lowest);
  }

  /** Finds and lists the feasible minimum next to a point. */
  private async descendFrom(start: Sample, radius?: number): Promise<void> {
    if (this.run.dimension === 0) return;
    const end = await this.guided(this.searchers.polisher, { start, hints: { step: 0.01 } });
    this.note(end);
    if (end.converged) this.addMinimum(end, radius);
  }
}
