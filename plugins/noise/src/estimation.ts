import {
  clamp,
  compareEvaluations,
  deriveRun,
  distance,
  isFeasible,
  type Evaluation,
  type GlobalOptimizer,
  type Point,
  type Run,
  type StopReason,
} from '@globalts/core';
import { Repeats } from './repeats';

/** The lowest evaluations that are remembered, for an optimizer that nominates no points. */
const MOST_LUCKY = 16;
/** A run that may end at any time gets an estimate after this many evaluations, and whenever they have grown by the factor. */
const [FIRST_ESTIMATE, ESTIMATE_FACTOR] = [40, 1.6];
/** With fewer repeats, two standard errors hold the truth clearly less often than 95 times in 100. */
const ENOUGH_REPEATS = 8;

/** The evaluations for choosing among candidates, and for measuring the winner. */
function costsFor(evaluations: number, candidates: number): [race: number, repeats: number] {
  const repeats = Math.floor(
    Math.min(clamp(1.2 * Math.sqrt(evaluations), 10, 200), Math.max(evaluations / 5, 2)),
  );
  const race =
    candidates > 1 ? Math.floor(Math.min(candidates * repeats * 0.3, 0.15 * evaluations)) : 0;
  return [race, repeats];
}

/**
 * Gives a noisy run its result. The lowest value is mostly luck, so candidates are first raced by
 * repeats. The winner is then repeated afresh, since the values that won are lucky too.
 */
export class Estimation {
  private nominees: readonly Point[] = [];
  private lucky: Evaluation[] = [];
  private estimate: { mean: Evaluation; repeats: number; after: number } | undefined = undefined;
  private underWay: Promise<void> | undefined = undefined;
  private nextEstimate = FIRST_ESTIMATE;

  constructor(private readonly run: Run) {}

  async supervise(optimizer: GlobalOptimizer): Promise<StopReason> {
    const { run } = this;
    const { target = -Infinity } = run;
    let interrupt: (outcome: Promise<StopReason>) => void = () => undefined;
    const interruption = new Promise<StopReason>((resolve) => (interrupt = resolve));
    const note = (evaluations: readonly (Evaluation | undefined)[]) => {
      this.remember(evaluations);
      const mayEndAnyTime = run.budget === undefined || run.target !== undefined;
      if (!mayEndAnyTime || this.underWay || run.evaluations < this.nextEstimate) return;
      this.nextEstimate = ESTIMATE_FACTOR * run.evaluations;
      const measuring = (this.underWay = this.measure(run.evaluations));
      measuring.then(
        () => {
          this.underWay = undefined;
          const { mean } = this.estimate ?? {};
          if (mean && isFeasible(mean) && mean.objective <= target)
            interrupt(Promise.resolve('target'));
        },
        () => interrupt(measuring.then(() => 'error')),
      );
    };

    run.reserve(
      (budget) =>
        budget > 2 ? costsFor(budget, this.candidates.length).reduce((a, b) => a + b) : 0,
      (budget) => this.measure(budget, budget - run.evaluations, Infinity),
    );
    run.onEnd(() => this.conclude());
    const overrides: Partial<Run> = {
      nominate: (points) => void (this.nominees = points.map(run.grid.snap)),
      // No search can confirm a minimum in noise.
      addMinimum: (minimum) =>
        !this.lucky.some(({ point }) => distance(point, minimum.point, 'max') < 1e-3),
      evaluate: async (...request) => {
        const evaluations = await run.evaluate(...request);
        note(evaluations);
        return evaluations;
      },
      search: async (...request) => {
        const end = await run.search(...request);
        note([end.evaluation]);
        return end;
      },
    };
    const finish = async () => {
      const reason = await optimizer.optimize(deriveRun(run, overrides));
      await this.underWay;
      if (
        run.evaluations < (run.budget ?? Infinity) &&
        run.evaluations > 1.05 * (this.estimate?.after ?? 0)
      )
        await this.measure(run.evaluations, (run.budget ?? Infinity) - run.evaluations);
      return reason ?? 'converged';
    };
    return Promise.race([finish(), interruption]);
  }

  private get candidates(): Point[] {
    const { nominees, lucky, run } = this;
    const best = run.best ? [run.grid.snap(run.best.point)] : [];
    const points = [
      ...nominees,
      ...best,
      ...(nominees.length > 0 ? [] : lucky.map(({ point }) => point)),
    ];
    return points.filter(
      (point, k) => points.findIndex((other) => distance(point, other, 'max') === 0) === k,
    );
  }

  private remember(evaluations: readonly (Evaluation | undefined)[]): void {
    const last = this.lucky.at(MOST_LUCKY - 1);
    const fresh = evaluations
      .filter((each) => each !== undefined)
      .filter((each) => each.objective < Infinity && (!last || compareEvaluations(each, last) < 0))
      .map((each) => ({ ...each, point: this.run.grid.snap(each.point) }));
    if (fresh.length > 0)
      this.lucky = [...this.lucky, ...fresh].sort(compareEvaluations).slice(0, MOST_LUCKY);
  }

  /** Spends what suits a run of this length, or else the room that there is. A reserve is spent whole. */
  private async measure(length: number, room = Infinity, mostRepeats = 0): Promise<void> {
    const { run, candidates } = this;
    const [race, repeats] = costsFor(length, candidates.length);
    const before = run.evaluations;
    const winner = await this.race(candidates, Math.min(race, room - repeats));
    if (!winner) return;
    const fresh = new Repeats(winner);
    await fresh.add(
      run,
      Math.min(
        Math.max(repeats, mostRepeats, Math.min(run.parallelism, 4 * repeats)),
        room - (run.evaluations - before),
      ),
    );
    const mean = this.judged(fresh);
    if (!mean || fresh.successes.length < 2) return;
    run.recommend(mean, fresh.standardError);
    this.estimate = { mean, repeats: fresh.successes.length, after: run.evaluations };
  }

  /** Successive halving. */
  private async race(
    candidates: readonly Point[],
    evaluations: number,
  ): Promise<Point | undefined> {
    let field = candidates
      .slice(0, Math.max(evaluations >> 1, 1))
      .map((point) => new Repeats(point));
    for (let left = evaluations; field.length > 1;) {
      const each =
        Math.floor(left / Math.ceil(Math.log2(field.length)) / field.length) ||
        Number(left >= field.length);
      left -= each * field.length;
      await Promise.all(field.map((repeats) => repeats.add(this.run, each)));
      const worst = { objective: Infinity, violation: Infinity };
      const ranked = field.map((repeats) => {
        const { objective, violation } = this.judged(repeats) ?? worst;
        // The first nominee rests on far more evaluations than these, so it has to be beaten clearly.
        const credit = repeats.point === this.nominees[0] ? 2 * (repeats.standardError || 0) : 0;
        return { repeats, rank: { objective: objective - credit, violation } };
      });
      ranked.sort((a, b) => compareEvaluations(a.rank, b.rank));
      field = ranked.slice(0, Math.ceil(field.length / 2)).map(({ repeats }) => repeats);
    }
    return field.at(0)?.point;
  }

  /** Constraints hold or not by their means. */
  private judged({ mean }: Repeats): Evaluation | undefined {
    return mean && this.run.judge(mean);
  }

  private conclude(): void {
    const { run, estimate } = this;
    if (!estimate) {
      const warning =
        'The run ended before a point could be repeated, so there is no standard error. The value is the best of many noisy ones, and so probably too good. Give a budget, and let the run spend it.';
      run.addToResult({ warnings: [warning] });
      return;
    }
    const { repeats, after } = estimate;
    const warnings = [];
    if (repeats < ENOUGH_REPEATS)
      warnings.push(
        `The standard error rests on only ${repeats} repeats, so it is itself uncertain.`,
      );
    if (run.evaluations > 1.1 * after)
      warnings.push(
        `The result was measured after ${after} evaluations. The later ones may have found a better point, but the run ended before that was measured.`,
      );
    run.addToResult({ warnings });
  }
}
