import {
  clamp,
  type Evaluation,
  type Point,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { addScaled, apply, inner, norm, type Matrix } from '@globalts/numerics';
import { stepBetween } from '../models';
import type { Limits } from '../quadratic-program';
import { jacobianWithin, scatterAt } from '../stencil';
import { ResidualCurvature } from './curvature';
import { dampedStep, lengthOf, LinearModel, stepWithin } from './linear-model';

const [POOR_RATIO, FAIR_RATIO, GOOD_RATIO] = [0.1, 0.5, 0.7];
/** A step on a carried-over Jacobian must promise this share of what an evaluation has lately gained. */
const WORTHWHILE = 0.3;
/** A step goes at most this share of the way to a bound, where a term of the model often vanishes. */
const TOWARD_BOUND = 0.8;
/** Nearer than this, a variable may go all the way. */
const ON_BOUND = 1e-5;
/** A search is hopeless if so many rounds close less than this share of the gap to its rival. */
const [HOPE_ROUNDS, HOPE_SHARE] = [3, 0.04];
const STALL_ROUNDS = 20;
const MOST_REJECTIONS = 12;

/** A hopeless search creeps far above its rival. At a breakdown the model has failed. */
export type Ending = 'minimum' | 'hopeless' | 'breakdown';

interface Step {
  readonly step: Float64Array;
  readonly length: number;
  /** The fall of the sum of squares that the model promises. */
  readonly promised: number;
  /** What the step was solved from. */
  readonly hessian: Matrix;
  readonly gradient: Float64Array;
  readonly scales: Float64Array;
  readonly damping: number;
  readonly limits: Limits;
}

const read = ({ objective, residuals }: Evaluation) =>
  objective < Infinity ? new Float64Array(residuals) : undefined;

/**
 * Damped Gauss–Newton steps in a trust region. A round measures the Jacobian, for n evaluations.
 * Each further point then updates it, and the steps go on for as long as that pays.
 */
export class LevenbergMarquardt {
  private model = new LinearModel(new Float64Array(), []);
  private curvature: ResidualCurvature;
  private measuredAt: Point | undefined = undefined;
  private noiseSpacing = 0;
  private hasGaps = false;
  private rounds = 0;
  private readonly firstValue: number;

  constructor(
    public best: Evaluation,
    private radius: number,
    private readonly tolerance: number,
    private readonly context: SearchContext,
    private readonly evaluationsLeft: () => number,
  ) {
    this.firstValue = best.objective;
    this.curvature = new ResidualCurvature(best.point.length);
  }

  *converge(): Search<Ending> {
    const ending = yield* this.iterate();
    return ending === 'breakdown' && (yield* this.widenForNoise()) ? yield* this.iterate() : ending;
  }

  private *iterate(): Search<Ending> {
    const { rival = Infinity } = this.context.hints;
    for (const values: number[] = []; ; this.rounds++) {
      const { objective } = this.best;
      const fallOver = (rounds: number) => (values.at(-rounds) ?? Infinity) - objective;
      if (objective > 1.001 * rival && fallOver(HOPE_ROUNDS) < HOPE_SHARE * (objective - rival))
        return 'hopeless';
      if (fallOver(STALL_ROUNDS) < 1e-7 * objective) return 'breakdown';
      values.push(objective);
      yield* this.measure();
      const ending = yield* this.stepOnMeasured();
      if (ending) return ending;
    }
  }

  /** Shrinks the radius until a step succeeds. Returns nothing if another round is due. */
  private *stepOnMeasured(): Search<Ending | undefined> {
    const { objective: value } = this.best;
    for (let rejections = 1; ; rejections++) {
      const step = this.propose();
      const { length, promised, damping } = step;
      if (this.isSpent(step)) return this.verdict(damping === 0 || this.radius > 1e-4);

      let trial = yield* this.evaluate(step.step);
      if (value - trial.objective < FAIR_RATIO * promised)
        trial = yield* this.followValley(step, trial);
      const ratio = (value - trial.objective) / promised;
      if (!(ratio > POOR_RATIO))
        this.radius = Math.min(length, this.radius) / (ratio > -10 ? 2 : 4);
      if (ratio > 0) {
        this.moveTo(trial, step, ratio);
        if (ratio > POOR_RATIO) yield* this.stepOnCarriedOver(value);
        return undefined;
      }

      this.curvature.distrust();
      // What is left is rounding, in the sum or in residuals that are nearly 0.
      const isTiny = promised < 1e-9 * value;
      if (damping === 0 && (isTiny || length < 1e-11)) return this.verdict(true);
      if (rejections > (isTiny ? 2 : MOST_REJECTIONS))
        return this.verdict(value < 1e-20 * this.firstValue);
    }
  }

  private *stepOnCarriedOver(measuredValue: number): Search<void> {
    const n = this.best.point.length;
    const gainOf = (before: number, after: number) =>
      Math.log(before / Math.max(after, 1e-30 * before));
    for (let steps = 1, ratio = 1; ratio > 0; steps++) {
      const step = this.propose();
      const { objective: value } = this.best;
      const isWorthwhile =
        ratio > POOR_RATIO &&
        steps <= 3 * n + 6 &&
        gainOf(value, value - step.promised) >
          (WORTHWHILE * gainOf(measuredValue, value)) / (n + steps);
      if (this.isSpent(step) || !(isWorthwhile || this.evaluationsLeft() <= n + 1)) return;
      const trial = yield* this.evaluate(step.step);
      ratio = (value - trial.objective) / step.promised;
      if (ratio > 0) this.moveTo(trial, step, ratio);
    }
  }

  /**
   * A poor trial shows how the residuals bend. A second step, aimed as if they were shifted by that,
   * follows the valley, like the geodesic acceleration of Transtrum and Sethna. Returns the lower.
   */
  private *followValley(first: Step, trial: Evaluation): Search<Evaluation> {
    const { model } = this;
    const { step, hessian, scales, damping, limits, length, promised } = first;
    const residuals = read(trial);
    if (!residuals) return trial;
    const gradient = model.pull(model.errorOf(step, residuals));
    addScaled(gradient, 1, first.gradient);
    const bent = dampedStep(hessian, gradient, scales, damping, limits);
    if (!bent) return trial;

    const turn = bent.map((entry, i) => entry - step[i]);
    model.columns.forEach((column, j) => addScaled(residuals, turn[j], column));
    const [gain, hope] = [trial.objective, inner(residuals, residuals)].map(
      (value) => this.best.objective - value,
    );
    if (lengthOf(turn, scales) > 0.75 * length || !(hope > Math.max(promised / 4, 1.5 * gain)))
      return trial;
    const second = yield* this.evaluate(bent);
    return second.objective < trial.objective ? second : trial;
  }

  private propose(): Step {
    const { model } = this;
    const { lower, upper } = this.context.box;
    // A variable near a bound takes shorter steps, since its size is then often that distance.
    const scales = new Float64Array(
      this.best.point.map((x, i) => (Math.min(x - lower[i], upper[i] - x, 1) + 0.01) ** -0.5),
    );
    const limits = { lower: this.roomTo(lower), upper: this.roomTo(upper) };
    const gradient = model.pull(model.residuals);
    const hessian = this.curvature.addedTo(model.gram);
    const { step, damping } = stepWithin(hessian, gradient, scales, this.radius, limits);
    const promised =
      -2 * inner(gradient, step) - inner(step, apply(hessian, step, new Float64Array(step.length)));
    return {
      step,
      length: lengthOf(step, scales),
      promised,
      hessian,
      gradient,
      scales,
      damping,
      limits,
    };
  }

  private roomTo(face: Point): number[] {
    return this.best.point.map((x, axis) => {
      const room = this.isHeld(axis) ? 0 : face[axis] - x;
      return Math.abs(room) < ON_BOUND ? room : TOWARD_BOUND * room;
    });
  }

  /** Integer variables take part in the first, long steps only. */
  private isHeld(axis: number): boolean {
    const { integerAxes, hints } = this.context;
    return (
      integerAxes.includes(axis) &&
      (hints.keepWholeNumbers === true || this.radius < 0.05 || this.rounds > 5)
    );
  }

  /** Whether the step is not worth an evaluation. Well above a rival, a rough position is enough. */
  private isSpent({ step, length, promised, damping }: Step): boolean {
    const { objective } = this.best;
    const { rival = Infinity } = this.context.hints;
    if (damping === 0 && length < 1e-3 && promised < 1e-5 * (objective - rival)) return true;
    return !(promised > (this.tolerance / 1e3) * objective) || norm(step) < 1e-16;
  }

  private verdict(isSound: boolean): Ending {
    const isLevel = this.model.gram.every((row, i) => row[i] === 0);
    return this.best.objective === 0 || (isSound && !this.hasGaps && !isLevel)
      ? 'minimum'
      : 'breakdown';
  }

  private *evaluate(step: Float64Array): Search<Evaluation> {
    const aim: Point = this.best.point.map((x, i) => x + step[i]);
    const [trial] = yield* this.context.evaluate([this.context.grid.snap(aim)]);
    return trial;
  }

  private moveTo(trial: Evaluation, { scales, length }: Step, ratio: number): void {
    const { model } = this;
    const step = stepBetween(this.best.point, trial.point);
    const residuals = new Float64Array(trial.residuals);
    const weight = lengthOf(step, scales) ** 2;
    model.update(
      model.errorOf(step, residuals),
      step.map((entry, i) => (entry * scales[i] ** 2) / weight),
    );
    model.residuals = residuals;
    this.best = trial;
    if (ratio > GOOD_RATIO) this.radius = Math.min(Math.max(this.radius, 2 * length), 4);
  }

  private *measure(): Search<void> {
    const { best, context } = this;
    const { lower, upper } = context.box;
    const moved = stepBetween(this.measuredAt ?? best.point, best.point);
    // The spacing follows the steps, and the distance from a bound.
    const spacings = best.point.map((x, i) => {
      const room = Math.min(x - lower[i], upper[i] - x, 1);
      const finest = room < 1e-12 ? 1e-8 : Math.max(1e-7 * room, 1e-12);
      return Math.max(
        clamp(Math.min(1e-5 * (norm(moved) || 1), 1e-6 * room), finest, 1e-6),
        this.noiseSpacing,
      );
    });
    const { columns, hasGaps } = yield* jacobianWithin(best, read, { spacings }, context);
    this.model = new LinearModel(new Float64Array(best.residuals), columns);
    this.curvature.update(this.model, moved);
    [this.measuredAt, this.hasGaps] = [best.point, hasGaps];
  }

  /** Returns whether the residuals scatter so much that wider differences are worth another try. */
  private *widenForNoise(): Search<boolean> {
    const scatter = yield* scatterAt(this.best, read, this.context);
    const noise = scatter ? norm(scatter) / Math.sqrt(this.firstValue) : 0;
    if (!(noise > 1e-13)) return false;
    this.noiseSpacing = Math.min(Math.sqrt(noise), 0.02);
    this.radius = 0.1;
    this.curvature = new ResidualCurvature(this.best.point.length);
    return true;
  }
}
