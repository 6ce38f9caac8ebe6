import { isFeasible, type Evaluation, type Point } from '@globalts/core';
import type { GaussianProcess, Prediction } from './gaussian-process';
import { dampedLevels, Hyperparameters, warpsOf } from './hyperparameters';
import { logCumulative, logExpectedImprovement } from './normal';

/** With more constraints, the last model stands for the worst of the rest. */
const MOST_CONSTRAINT_MODELS = 6;

export interface Candidate {
  readonly point: Point;
  /** That of the objective, and then one for each condition. */
  readonly predictions: readonly Prediction[];
  score: number;
}

/** Something that must be at most 0, or equal to 0. */
interface Condition {
  readonly process: GaussianProcess;
  readonly isEquality: boolean;
}

/** The logarithm of the expected improvement, times the chance that a point succeeds and is feasible. */
export class Acquisition {
  /** The feasible point that is best by the model's mean, which noise cannot flatter. */
  readonly favourite: Point | undefined;
  private best = Infinity;

  constructor(
    readonly objective: GaussianProcess,
    successes: readonly Evaluation[],
    private readonly conditions: readonly Condition[],
  ) {
    for (const [i, evaluation] of successes.entries()) {
      if (!isFeasible(evaluation) || objective.smoothed(i) >= this.best) continue;
      [this.best, this.favourite] = [objective.smoothed(i), evaluation.point];
    }
  }

  consider(point: Point): Candidate {
    const processes = [this.objective, ...this.conditions.map(({ process }) => process)];
    const predictions = processes.map((process) => process.predict(point));
    return { point, predictions, score: this.scoreOf(predictions) };
  }

  /** Ginsbourger's kriging believer: scores the others as if `chosen` had given the model's mean. */
  anticipate(chosen: Candidate, others: readonly Candidate[]): void {
    const [prediction] = chosen.predictions;
    this.objective.anticipate(
      prediction,
      others.map(({ predictions }) => predictions[0]),
    );
    if (this.logChance(chosen.predictions) > Math.log(0.5))
      this.best = Math.min(this.best, prediction.mean);
    for (const other of others) other.score = this.scoreOf(other.predictions);
  }

  private scoreOf(predictions: readonly Prediction[]): number {
    const { objective, best } = this;
    const deviation = objective.deviationOf(predictions[0]);
    // While nothing is feasible, any new place that may be is a gain.
    const gain =
      best < Infinity
        ? logExpectedImprovement(predictions[0].mean, deviation, best)
        : Math.log(deviation);
    return gain + this.logChance(predictions);
  }

  private logChance(predictions: readonly Prediction[]): number {
    return this.conditions.reduce((sum, { process, isEquality }, k) => {
      const z = -predictions[k + 1].mean / process.deviationOf(predictions[k + 1]);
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
      this.hyperparameters.get(slot) ?? new Hyperparameters(this.isChoice, this.isNoisy);
    this.hyperparameters.set(slot, found);
    return found;
  }

  /** Nothing until two points have succeeded. */
  fit(evaluations: readonly Evaluation[]): Acquisition | undefined {
    const successes = evaluations.filter(({ objective }) => Number.isFinite(objective));
    if (successes.length < 2) return undefined;
    const rounds = evaluations.length > 100 ? 1 : 2;
    const pointsOf = (list: readonly Evaluation[]) => list.map(({ point }) => point);
    const points = pointsOf(successes);

    const objective = this.of(0).fit(
      points,
      warpsOf(successes.map((each) => each.objective)),
      rounds,
    );
    const conditions = levelsOf(successes).map(({ levels, isEquality }, k) => {
      return { process: this.of(k + 2).fit(points, [dampedLevels(levels)], rounds), isEquality };
    });
    if (successes.length < evaluations.length) {
      const failed = evaluations.map((each) => (Number.isFinite(each.objective) ? -1 : 1));
      const process = this.of(1).fit(pointsOf(evaluations), [dampedLevels(failed)], rounds);
      conditions.push({ process, isEquality: false });
    }
    return new Acquisition(objective, successes, conditions);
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
