import { type Evaluation, type Point, type Search, type SearchContext } from '@globalts/core';
import { addScaled, apply, inner, norm } from '@globalts/numerics';
import { stepBetween } from '../models';
import type { Limits } from '../quadratic-program';
import { ResidualCurvature } from './curvature';
import { dampedStep, lengthOf, LinearModel, stepWithin, type Curvature } from './linear-model';
import { read, Slopes } from './slopes';

const [POOR_RATIO, FAIR_RATIO, GOOD_RATIO] = [0.1, 0.5, 0.7];
/** A step on a carried-over Jacobian must promise this share of what an evaluation has lately gained. */
const WORTHWHILE = 0.3;
/** A step goes at most this share of the way to a bound, where a term of the model often vanishes. */
const TOWARD_BOUND = 0.8;
/** Nearer than this, a variable may go all the way. */
const ON_BOUND = 1e-5;
/** A search is hopeless if so many rounds close less than this share of the gap to its rival. */
const [HOPE_ROUNDS, HOPE_SHARE] = [3, 0.04];
/** After a failed step, a variable that acts more than this many times as strongly as the others takes shorter ones. */
const STIFF = 100;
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
  readonly hessian: Curvature;
  readonly gradient: Float64Array;
  readonly scales: Float64Array;
  readonly damping: number;
  readonly limits: Limits;
}

/**
 * Damped Gauss–Newton steps in a trust region. A round measures the Jacobian, for n evaluations.
 * Each further point then updates it, and the steps go on for as long as that pays.
 */
export class LevenbergMarquardt {
  private model = new LinearModel(new Float64Array(), []);
  private curvature: ResidualCurvature;
  private measuredAt: Point | undefined = undefined;
  private readonly slopes: Slopes;
  /** Whether a step has failed badly, and whether one has changed nothing at all. */
  private hasOvershot = false;
  private hasTied = false;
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
    this.slopes = new Slopes(best.objective, context);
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
      this.hasOvershot ||= !(ratio > 0);
      this.hasTied ||=
        ratio === 0 && promised > 1e-9 * value && this.context.integerAxes.length === 0;
      if (!(ratio > POOR_RATIO))
        this.radius = Math.min(length, this.radius) / (ratio > -10 ? 2 : 4);
      if (ratio > 0) {
        this.moveTo(trial, step, ratio);
        if (ratio > POOR_RATIO) yield* this.stepOnCarriedOver(value);
        return undefined;
      }

      this.curvature.distrust();
      // What is left is rounding, in the sum or in residuals that are nearly 0.
      const { noise } = this.slopes;
      if (
        promised <
        noise * (noise + (3 * Math.sqrt(value)) / Math.sqrt(this.best.residuals.length))
      )
        return 'minimum';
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
    const scales = this.scales();
    const limits = { lower: this.roomTo(lower), upper: this.roomTo(upper) };
    const gradient = model.pull(model.residuals);
    const matrix = this.curvature.addedTo(model.gram);
    const hessian = { matrix, root: matrix === model.gram ? model.root : undefined };
    const { step, damping } = stepWithin(hessian, gradient, scales, this.radius, limits);
    const image = apply(hessian.root ?? matrix, step, new Float64Array(step.length));
    const promised = -2 * inner(gradient, step) - inner(hessian.root ? image : step, image);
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

  /** What each variable's step is multiplied by, before it is held against the radius. */
  private scales(): Float64Array {
    const { lower, upper } = this.context.box;
    const sizes = this.best.point.map((x) => Math.max(Math.abs(x), 1));
    const responses = this.model.gram.map((row, i) => Math.sqrt(row[i]) * sizes[i]);
    const live = responses.filter((response) => response > 0).sort((a, b) => a - b);
    // One that hardly acts at all must not hold the others back.
    const weakest = Math.max(live.at(0) ?? Infinity, Math.sqrt(this.best.objective));
    const usual = this.hasOvershot
      ? Math.min(weakest, live.at((live.length - 1) >> 1) ?? Infinity)
      : Infinity;
    return Float64Array.from(this.best.point, (x, i) => {
      // A variable near a bound takes shorter steps, since its size is then often that distance.
      const forBound = (Math.min(x - lower[i], upper[i] - x, 1) + 0.01) ** -0.5;
      return Math.max(forBound, responses[i] / (STIFF * usual)) / sizes[i];
    });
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
    return this.best.objective === 0 || (isSound && !this.hasGaps && !isLevel && !this.hasTied)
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
    const { best } = this;
    const moved = stepBetween(this.measuredAt ?? best.point, best.point);
    const { columns, hasGaps } = yield* this.slopes.at(best, norm(moved));
    this.model = new LinearModel(new Float64Array(best.residuals), columns);
    this.curvature.update(this.model, moved);
    [this.measuredAt, this.hasGaps] = [best.point, hasGaps];
  }

  private *widenForNoise(): Search<boolean> {
    if (!(yield* this.slopes.measureNoise(this.best))) return false;
    this.hasTied = false;
    this.radius = 0.1;
    this.curvature = new ResidualCurvature(this.best.point.length);
    return true;
  }
}
