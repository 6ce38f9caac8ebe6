import { isFeasible, type Evaluation, type Point } from '@globalts/core';
import type { TradeOff } from '@globalts/toolkit';
import { ExpectedHypervolume } from './expected-hypervolume';
import type { GaussianProcess, Prediction } from './gaussian-process';
import { dampedLevels, Hyperparameters, warpsOf } from './hyperparameters';
import { logCumulative, logExpectedImprovement } from './normal';

/** With more constraints, the last model stands for the worst of the rest. */
const MOST_CONSTRAINT_MODELS = 6;

export interface Candidate {
  readonly point: Point;
  /** One for each goal, and then one for each condition. */
  readonly predictions: readonly Prediction[];
  score: number;
}

/** Something that must be at most 0, or equal to 0. */
interface Condition {
  readonly process: GaussianProcess;
  readonly isEquality: boolean;
}

/** What a point is expected to gain, if it is feasible. */
export interface Improvement {
  /** One for each goal. Their predictions come first in every list. */
  readonly processes: readonly GaussianProcess[];
  /** The feasible point that is best by the model's mean, which noise cannot flatter. */
  readonly favourite: Point | undefined;
  logGain(predictions: readonly Prediction[]): number;
  /** Takes these means for an evaluation. */
  accept(predictions: readonly Prediction[]): void;
}

class ExpectedImprovement implements Improvement {
  readonly favourite: Point | undefined;
  private best = Infinity;

  constructor(
    readonly processes: readonly GaussianProcess[],
    successes: readonly Evaluation[],
  ) {
    const [objective] = processes;
    for (const [i, evaluation] of successes.entries()) {
      if (!isFeasible(evaluation) || objective.smoothed(i) >= this.best) continue;
      [this.best, this.favourite] = [objective.smoothed(i), evaluation.point];
    }
  }

  logGain([prediction]: readonly Prediction[]): number {
    const deviation = this.processes[0].deviationOf(prediction);
    // While nothing is feasible, any new place that may be is a gain.
    return this.best < Infinity
      ? logExpectedImprovement(prediction.mean, deviation, this.best)
      : Math.log(deviation);
  }

  accept([prediction]: readonly Prediction[]): void {
    this.best = Math.min(this.best, prediction.mean);
  }
}

/** The logarithm of the expected improvement, times the chance that a point succeeds and is feasible. */
export class Acquisition {
  private readonly processes: readonly GaussianProcess[];

  constructor(
    readonly improvement: Improvement,
    private readonly conditions: readonly Condition[],
  ) {
    this.processes = [...improvement.processes, ...conditions.map(({ process }) => process)];
  }

  consider(point: Point): Candidate {
    const predictions = this.processes.map((process) => process.predict(point));
    return { point, predictions, score: this.scoreOf(predictions) };
  }

  /** Ginsbourger's kriging believer: scores the others as if `chosen` had given the model's mean. */
  anticipate(chosen: Candidate, others: readonly Candidate[]): void {
    this.improvement.processes.forEach((process, k) =>
      process.anticipate(
        chosen.predictions[k],
        others.map(({ predictions }) => predictions[k]),
      ),
    );
    if (this.logChance(chosen.predictions) > Math.log(0.5))
      this.improvement.accept(chosen.predictions);
    for (const other of others) other.score = this.scoreOf(other.predictions);
  }

  private scoreOf(predictions: readonly Prediction[]): number {
    return this.improvement.logGain(predictions) + this.logChance(predictions);
  }

  private logChance(predictions: readonly Prediction[]): number {
    return this.conditions.reduce((sum, { process, isEquality }, k) => {
      const prediction = predictions[this.improvement.processes.length + k];
      const z = -prediction.mean / process.deviationOf(prediction);
      return sum + logCumulative(isEquality ? -Math.abs(z) : z);
    }, 0);
  }
}

/** Fits the models of a run, and keeps their hyperparameters from one fit to the next. */
export class Modeller {
  private readonly hyperparameters = new Map<number, Hyperparameters>();

  constructor(
    private readonly isChoice: readonly boolean[],
    private readonly isNoisy: boolean,
    private readonly dimension: number,
  ) {}

  /** As plain data. */
  get state(): [slot: number, state: number[][]][] {
    return [...this.hyperparameters].map(([slot, { state }]) => [slot, state]);
  }

  set state(states: [slot: number, state: number[][]][]) {
    for (const [slot, state] of states) this.of(slot).state = state;
  }

  private of(slot: number): Hyperparameters {
    const found =
      this.hyperparameters.get(slot) ??
      new Hyperparameters(this.isChoice, this.isNoisy, this.dimension);
    this.hyperparameters.set(slot, found);
    return found;
  }

  /** Nothing until two points have succeeded. */
  fit(evaluations: readonly Evaluation[], tradeOff?: TradeOff): Acquisition | undefined {
    const successes = evaluations.filter(({ objective }) => Number.isFinite(objective));
    if (successes.length < 2) return undefined;
    const rounds = evaluations.length > 100 ? 1 : 2;
    const pointsOf = (list: readonly Evaluation[]) => list.map(({ point }) => point);
    const points = pointsOf(successes);

    const table = successes.map(({ objective, objectives = [objective] }) => objectives);
    const goals = table[0].map((_, k) =>
      this.of(-k).fit(points, warpsOf(table.map((objectives) => objectives[k])), rounds),
    );
    const conditions = levelsOf(successes).map(({ levels, isEquality }, k) => {
      return { process: this.of(k + 2).fit(points, [dampedLevels(levels)], rounds), isEquality };
    });
    if (successes.length < evaluations.length) {
      const failed = evaluations.map((each) => (Number.isFinite(each.objective) ? -1 : 1));
      const process = this.of(1).fit(pointsOf(evaluations), [dampedLevels(failed)], rounds);
      conditions.push({ process, isEquality: false });
    }
    const improvement = tradeOff
      ? new ExpectedHypervolume(goals, tradeOff)
      : new ExpectedImprovement(goals, successes);
    return new Acquisition(improvement, conditions);
  }
}

/** Each constraint's values at all the points. */
function levelsOf(evaluations: readonly Evaluation[]): { levels: number[]; isEquality: boolean }[] {
  const all = (['equalities', 'inequalities'] as const).flatMap((kind) =>
    evaluations[0][kind].map((_, k) => ({
      levels: evaluations.map((evaluation) => evaluation[kind][k]),
      isEquality: kind === 'equalities',
    })),
  );
  if (all.length <= MOST_CONSTRAINT_MODELS) return all;
  const rest = all.splice(MOST_CONSTRAINT_MODELS - 1).map(({ levels, isEquality }) => {
    return dampedLevels(isEquality ? levels.map(Math.abs) : levels).values;
  });
  const worst = evaluations.map((_, i) =>
    rest.reduce((high, row) => Math.max(high, row[i]), -Infinity),
  );
  return [...all, { levels: worst, isEquality: false }];
}
