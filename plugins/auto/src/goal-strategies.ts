import { deriveRun, type GlobalOptimizer, type LocalOptimizer, type Run } from '@globalts/core';
import { Scalarization, TradeOff } from '@globalts/toolkit';
import { isSmallBudget, spendUntil } from './frugal';
import { descendInGap } from './gap-descent';
import { FRUGAL, GOALS } from './tuning';

/** Auto itself, which finds the ends, and its modules for the rest. */
interface Searchers extends GlobalOptimizer {
  readonly frugal: GlobalOptimizer;
  readonly gaps: GlobalOptimizer;
  readonly population: GlobalOptimizer;
  readonly outputs: LocalOptimizer;
}

/** What Auto can do with several goals. Each method takes the run of its turn. */
export class GoalStrategies {
  /** For each goal, the search for its end, and the widths of the front when that began. */
  private readonly ends: { search: Scalarization; widths: readonly number[] }[] = [];
  private turnsAtEnds = 0;
  /** On a small grid the global model runs out of new points. */
  private isModelSpent = false;

  constructor(
    private readonly run: Run,
    private readonly searchers: Searchers,
  ) {}

  /** A global model pays while the evaluations are few, and searches for single points when they are many. */
  private get regime(): keyof typeof GOALS.shares {
    const { dimension: n, evaluations, best } = this.run;
    const isEarly = isSmallBudget(this.run) || evaluations < GOALS.frugalStart(n);
    const isApt = n <= FRUGAL.mostVariables && !best?.equalities.length && !this.isModelSpent;
    return isEarly && isApt ? 'frugal' : 'usual';
  }

  leastShareOf(name: keyof typeof GOALS.shares.usual): number {
    // Until a point is feasible there are no gaps.
    if (name === 'gaps' && this.run.front.length === 0) return 0;
    const isDue = name === 'ends' && this.turnsAtEnds < this.run.goalCount;
    return GOALS.shares[this.regime][name] * (isDue ? GOALS.untriedEnds : 1);
  }

  get turnSize(): number {
    const { dimension: n, evaluations, parallelism } = this.run;
    const size = this.regime === 'frugal' ? n + 1 : GOALS.turn(n, evaluations);
    return parallelism * Math.ceil(size / parallelism);
  }

  readonly open = async (run: Run): Promise<void> => {
    const { dimension: n, random, box, parallelism } = run;
    if (this.regime === 'frugal') return this.model(run, GOALS.firstModel(n));
    await run.evaluate(
      Array.from({ length: Math.max(n + 1, parallelism) }, () => random.pointIn(box)),
    );
    for (let goal = 0; goal < run.goalCount; goal++) await this.extendEnd(run);
  };

  readonly model = async (run: Run, evaluations = this.turnSize): Promise<void> => {
    const end = run.evaluations + evaluations;
    await spendUntil(end, run, this.searchers.frugal, run.history.all());
    this.isModelSpent = run.evaluations < end;
  };

  readonly closeGaps = (run: Run) => this.spendTurnOn(this.searchers.gaps, run);

  readonly evolve = (run: Run) => this.spendTurnOn(this.searchers.population, run);

  /** Goes on with Auto's search for one goal alone. It begins anew if the goals' scales have changed much. */
  readonly extendEnd = async (run: Run): Promise<void> => {
    const goal = this.turnsAtEnds++ % run.goalCount;
    const tradeOff = new TradeOff(run);
    const { widths } = tradeOff;
    const earlier = this.ends.at(goal);
    const changes = earlier?.widths.map((width, k) => widths[k] / width) ?? [];
    const isOutdated = Math.max(...changes) > GOALS.mostRescaling * Math.min(...changes);
    if (!earlier || earlier.search.isOver || isOutdated) {
      // With known points it would take the box for searched.
      const alone: GlobalOptimizer = {
        optimize: (own) => this.searchers.optimize(deriveRun(own, { known: [] })),
      };
      const terms = {
        aim: tradeOff.toEnd(goal, GOALS.tieWeight),
        unit: widths[0],
        seed: run.random.integer(2 ** 32),
      };
      this.ends[goal] = { search: new Scalarization(run, alone, terms), widths };
    }
    await this.ends[goal].search.advance(run, this.turnSize);
  };

  /** Lands on the true front, which interpolation only comes near, and keeps to equalities. */
  readonly descend = (run: Run): Promise<unknown> => {
    const { dimension: n, parallelism, random } = run;
    const tradeOff = new TradeOff(run);
    const gaps = tradeOff.gaps(random);
    if (gaps.length === 0) return this.extendEnd(run);
    const count = Math.floor(Math.max(this.turnSize / GOALS.descent(n), parallelism / n, 1));
    const widest = Math.min(gaps.length, GOALS.gapsForEachDescent * count);
    const chosen = Array.from(
      { length: count },
      () => gaps[Math.floor(widest * random.uniform() ** 2)],
    );
    return Promise.all(
      [...new Set(chosen)].map((gap) => descendInGap(run, this.searchers.outputs, gap, tradeOff)),
    );
  };

  private spendTurnOn(optimizer: GlobalOptimizer, run: Run) {
    return optimizer.optimize(deriveRun(run, { budget: run.evaluations + this.turnSize }));
  }
}
