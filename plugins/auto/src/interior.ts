import {
  deriveRun,
  distance,
  isFeasible,
  type Evaluation,
  type LocalOptimizer,
  type Run,
  type Sample,
  type SearchResult,
  type SearchTask,
} from '@globalts/core';
import { INTERIOR, STEP } from './tuning';
import type { ValueStrategies } from './value-strategies';

const isSame = (a: Sample, b: Sample) => distance(a.point, b.point, 'max') < INTERIOR.samePoint;

/**
 * Where no limit is near the best point, the problem is one of a single number. The strategies for
 * that cope better with its narrow valleys, kinks and ripples.
 */
export class Interior {
  private strategies: ValueStrategies | undefined;
  private isBusy = false;
  /** The lowest value at which a descent has confirmed a minimum. */
  private confirmed = Infinity;

  constructor(
    private readonly run: Run,
    private readonly first: Evaluation,
    private readonly descent: LocalOptimizer,
    private readonly strategiesFrom: (start: Evaluation) => ValueStrategies,
  ) {}

  /** The run's best point, if it lies in the interior. */
  get best(): Evaluation | undefined {
    const { best } = this.run;
    return best && this.contains(best) ? best : undefined;
  }

  /** Whether its own searches have reached that point. */
  get isPolished(): boolean {
    const reached = Math.min(this.strategies?.findings.best.value ?? Infinity, this.confirmed);
    return reached <= (this.best?.value ?? NaN);
  }

  get share(): number {
    const { strategies, run } = this;
    const mayRest = strategies
      ? strategies.ground === 'smooth'
      : run.evaluations < INTERIOR.delay * run.dimension;
    const isSettled = this.isPolished && mayRest;
    return this.best && !isSettled && !this.isBusy ? INTERIOR.share : 0;
  }

  async advance(turn: Run): Promise<void> {
    const { best, first } = this;
    if (!best) return;
    const run = this.walledIn(turn);
    this.isBusy = true;
    if (this.strategies) {
      const { findings, ground, evolve, mix } = this.strategies;
      findings.note(run, best);
      if (ground !== 'smooth') await (ground === 'valleys' ? mix : evolve)(run);
    } else {
      // A descent learns the shape of a narrow valley on its way in, and not on the floor.
      this.strategies = this.strategiesFrom(isFeasible(first) ? first : best);
      await this.strategies.open(run);
    }
    await this.strategies.polish(run);
    this.isBusy = false;
  }

  /** In a very narrow valley, differences along the axes take any point of the floor for a minimum. A descent goes on from there. */
  async verified(
    run: Run,
    end: SearchResult,
    stopNear: SearchTask['stopNear'],
  ): Promise<SearchResult> {
    if (!end.converged || !end.evaluation || !this.contains(end.evaluation)) return end;
    const hints = { step: STEP.polish, modelsOnly: true };
    const further = await this.walledIn(run).search(this.descent, { start: end, hints, stopNear });
    if (!isSame(end, further)) return further;
    if (further.converged) this.confirmed = Math.min(this.confirmed, further.value);
    return end;
  }

  /** Whether a point is clear of all limits. Their levels at the first point show their sizes. */
  private contains(evaluation: Evaluation): boolean {
    const { isFit, integerAxes } = this.run;
    const { inequalities, equalities } = evaluation;
    if (isFit || integerAxes.length > 0 || equalities.length > 0) return false;
    const isSlack = (level: number, k: number) =>
      level < -INTERIOR.leastSlack * Math.abs(this.first.inequalities.at(k) ?? Infinity);
    return isFeasible(evaluation) && inequalities.every(isSlack);
  }

  /** Infeasible points count as failed, and only a best point that is clear of the limits as a minimum. */
  private walledIn(run: Run): Run {
    const evaluate: Run['evaluate'] = async (...request) =>
      (await run.evaluate(...request)).map((each) =>
        isFeasible(each) ? each : { ...each, value: Infinity },
      );
    return deriveRun(run, {
      evaluate,
      search: (optimizer, task) => run.search(optimizer, { ...task, evaluate }),
      addMinimum: (minimum, ...terms) => {
        const { best } = this;
        return best !== undefined && isSame(best, minimum) && run.addMinimum(minimum, ...terms);
      },
    });
  }
}
