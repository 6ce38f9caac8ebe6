import {
  compareEvaluations,
  isFeasible,
  type Evaluation,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { norm } from '@globalts/numerics';
import { conditionsOf, type Condition } from './conditions';
import { Differencing } from './differencing';
import { Merits, type Merit } from './merit';
import { Models, stepBetween } from './models';
import { isLostOnPlateau, isWithinRounding, slopeDownhill } from './optimality';
import type { Limits } from './quadratic-program';
import { Subproblem, type WarmStart } from './subproblem';
import { ThresholdFinder } from './threshold';
import { solveInWholeSteps } from './whole-steps';

const [POOR_RATIO, GOOD_RATIO] = [0.1, 0.7];
/** A step on carried-over gradients must promise this share of what an evaluation has lately gained. */
const WORTHWHILE = 0.2;
const SHORTEST_STEP = 3e-16;
const MOST_REJECTIONS = 9;
/** If a round shrinks the radius by more, grouped differences may have missed something. */
const DOUBTFUL_SHRINKAGE = 30;
/** A search creeps along a kink if its radius stays below the first number for the second of rounds. */
const [CREEPING_RADIUS, CREEPING_ROUNDS] = [1e-4, 8];

/**
 * At a dead end no step lessens the violation. At a breakdown the models have failed, as they do
 * on a kink, a jump or a plateau.
 */
export type Ending = 'minimum' | 'dead end' | 'breakdown';

interface Step {
  readonly step: Float64Array;
  readonly length: number;
  /** False if the models cannot be made feasible within the radius. The step then only comes nearer. */
  readonly isConsistent: boolean;
  readonly merit: Merit;
  /** The merit at the centre, and the fall of it that the models promise. */
  readonly here: number;
  readonly promised: number;
}

/**
 * One search by trust-region steps on quadratic models of the objective and of each constraint.
 * A round measures the gradients, for n evaluations, and then steps for as long as that pays.
 */
export class Descent {
  /** The best evaluation that a step has reached. The centre may be lower, but infeasible. */
  best: Evaluation;
  private readonly models: Models;
  private readonly differencing: Differencing;
  private readonly merits: Merits;
  private readonly thresholds: ThresholdFinder;
  private conditions: Condition[] = [];
  /** The last of each constraint. */
  private readonly multipliers: Float64Array;
  private readonly warmStart: WarmStart = { minimize: [], approach: [] };
  private radius: number;
  /** A distance from the inequalities that grows while rounding keeps the steps just outside. */
  private caution = 0;
  private slowRounds = 0;
  private wasConsistent = false;

  constructor(
    private readonly start: Evaluation,
    private readonly firstRadius: number,
    private readonly tolerance: number,
    /** Its box shrinks to the thresholds that are found. */
    private context: SearchContext,
    private readonly evaluationsLeft: () => number,
  ) {
    this.best = start;
    this.radius = firstRadius;
    this.models = new Models(start);
    this.differencing = new Differencing(this.models);
    this.merits = new Merits(this.models);
    this.thresholds = new ThresholdFinder(this.models);
    this.multipliers = new Float64Array(this.models.constraints.length);
  }

  get center(): Evaluation {
    return this.models.center;
  }

  *converge(): Search<Ending> {
    const { differencing } = this;
    let ending = yield* this.iterate();
    if (
      ending === 'breakdown' &&
      !differencing.hasKinks &&
      (yield* differencing.measureNoise(this.context))
    ) {
      this.caution = differencing.noise;
      this.radius = this.firstRadius / 4;
      ending = yield* this.iterate();
    }
    return ending === 'dead end' && isFeasible(this.best) ? 'breakdown' : ending;
  }

  private *iterate(): Search<Ending> {
    const { differencing } = this;
    for (let round = 0, creeping = 0; round < 100 + 10 * this.center.point.length; round++) {
      yield* differencing.measure(this.conditions, this.radius, this.context);
      // Equalities that have become redundant show as models that cannot be made feasible.
      const isSettled = this.wasConsistent && !this.conditions.some((it) => it.isRedundant);
      this.conditions = conditionsOf(this.models, isSettled ? this.conditions : undefined);
      this.warmStart.linearization = undefined;
      creeping = this.radius < CREEPING_RADIUS ? creeping + 1 : 0;
      if (differencing.hasKinks || creeping > CREEPING_ROUNDS) break;
      const { radius } = this;
      const ending = yield* this.stepOnMeasured();
      if (ending && !differencing.isGrouped) return ending;
      if (ending || this.radius < radius / DOUBTFUL_SHRINKAGE) {
        if (differencing.isGrouped) this.radius = radius;
        differencing.forgetPattern();
      }
    }
    return 'breakdown';
  }

  /** Shrinks the radius until a step succeeds. Returns nothing if another round is due. */
  private *stepOnMeasured(): Search<Ending | undefined> {
    for (let rejections = 0; rejections <= MOST_REJECTIONS && this.radius >= SHORTEST_STEP;) {
      const step = this.propose();
      const { length, isConsistent, promised, here } = step;
      // The models promise a loss where their subproblem was not solved. A smaller one is easier.
      if (isConsistent && promised <= 0 && length > 1e-6) {
        this.radius = Math.min(length, this.radius) / 4;
        continue;
      }
      if (this.isSpent(step)) return this.verdict(isConsistent);

      const { trial, ratio, isAccepted } = yield* this.attempt(step);
      if (isAccepted) {
        if (ratio < POOR_RATIO && ratio > 0) this.radius = length / 2;
        const isSlow = !isConsistent && ratio * promised < 0.02 * here && length < 0.3;
        this.slowRounds = isSlow ? this.slowRounds + 1 : 0;
        if (this.slowRounds > 4) return 'dead end';
        return ratio < POOR_RATIO
          ? undefined
          : yield* this.stepOnCarriedOver(ratio * promised, length);
      }

      if (isConsistent && (yield* this.stopsAtThreshold(trial, promised))) return undefined;
      // The models now hold the curvature that spoilt the step, so at first it is only corrected.
      if (rejections++ > 0 || !(ratio > -10))
        this.radius = Math.min(length, this.radius) / (ratio > -100 ? 2 : 4);
      const isRounding =
        isConsistent && isFeasible(this.center) && this.isNegligible(promised / 1e3, length);
      if (isRounding && rejections > 1) return this.verdict(true);
    }
    return isWithinRounding(this.models) ? 'minimum' : 'breakdown';
  }

  /** Each of these steps costs one evaluation. They stretch a good step, and return to the constraints. */
  private *stepOnCarriedOver(firstGain: number, firstLength: number): Search<Ending | undefined> {
    const { cost: n, isSparse } = this.differencing;
    // There a subproblem takes long, and fresh gradients cost little.
    const mostSteps = isSparse ? 1 : n + 4;
    for (let steps = 1, gained = firstGain; ; steps++) {
      const step = this.propose();
      if (this.isSpent(step))
        return step.isConsistent && this.differencing.moved < 1e-5 ? this.verdict(true) : undefined;
      const isLastChance = this.evaluationsLeft() <= n + 1;
      const isShortWayBack =
        step.isConsistent && !isFeasible(this.center) && step.length < 0.1 * firstLength;
      const isWorthwhile = isShortWayBack || step.promised > (WORTHWHILE * gained) / (n + steps);
      if (!isLastChance && (!isWorthwhile || steps > mostSteps)) return undefined;

      const { ratio, isAccepted } = yield* this.attempt(step);
      if (!isAccepted || (ratio < POOR_RATIO && !isLastChance)) return undefined;
      gained += Math.max(ratio * step.promised, 0);
    }
  }

  private propose(): Step {
    const { models, conditions, context, radius, multipliers: last } = this;
    const { box, integerAxes, hints } = context;
    const { point } = this.center;
    const reachOf = (axis: number) =>
      hints.keepWholeNumbers && integerAxes.includes(axis) ? 0 : radius;
    const limits: Limits = {
      lower: point.map((x, i) => Math.max(box.lower[i] - x, -reachOf(i))),
      upper: point.map((x, i) => Math.min(box.upper[i] - x, reachOf(i))),
    };
    const guess = new Float64Array(conditions.map(({ index, slope }) => last[index] * slope));
    const solve = (within: Limits) =>
      new Subproblem(models.objective, conditions, within, this.caution, this.warmStart).solve(
        guess,
      );
    const mayStep = !hints.keepWholeNumbers && radius > this.firstRadius / 3;
    const proposal =
      integerAxes.length > 0
        ? solveInWholeSteps(solve, point, limits, mayStep, context)
        : solve(limits);

    const { step, multipliers } = proposal;
    if (multipliers) {
      last.fill(0);
      conditions.forEach(({ index, slope }, k) => (last[index] = multipliers[k] / slope));
    }
    this.wasConsistent = multipliers !== undefined;
    const merit = this.merits.for(proposal, conditions);
    const here = merit(models.all.map(({ value }) => value));
    const promised = here - merit(models.all.map((model) => model.at(step)));
    const length = Math.max(...step.map(Math.abs));
    return { step, length, isConsistent: multipliers !== undefined, merit, here, promised };
  }

  /** Evaluates a step, teaches it to the models, and moves there if it gained. */
  private *attempt({
    step,
    length,
    merit,
    here,
    promised,
  }: Step): Search<{ trial: Evaluation; ratio: number; isAccepted: boolean }> {
    const { models, center, context } = this;
    const [trial] = yield* context.evaluate([center.point.map((x, i) => x + step[i])]);
    if (compareEvaluations(trial, this.best) < 0) this.best = trial;
    const numbers = this.differencing.read(trial);
    if (!numbers) return { trial, ratio: -Infinity, isAccepted: false };
    models.absorb(stepBetween(center.point, trial.point), numbers);

    // Rounding in a constraint can hide the last gain, or keep a point just outside.
    const isRestoring = !isFeasible(center) && length < 1e-7;
    if (isRestoring && length < 1e-10) this.caution = 4 * this.caution + 1e-15;
    const ratio = (here - merit(numbers)) / promised;
    const isAccepted =
      (promised > 0 && ratio > 0) || (isRestoring && trial.violation < center.violation);
    if (isAccepted) {
      const { longestStep = 2 } = context.hints;
      if (ratio > GOOD_RATIO)
        this.radius = Math.min(Math.max(this.radius, 2.5 * length), longestStep);
      models.moveTo(trial, numbers);
      this.conditions = conditionsOf(models, this.conditions);
    }
    return { trial, ratio: isRestoring && isAccepted ? 1 : ratio, isAccepted };
  }

  private *stopsAtThreshold(trial: Evaluation, promised: number): Search<boolean> {
    const { context } = this;
    const threshold = yield* this.thresholds.examine(trial, promised, context);
    if (!threshold) return false;
    const { edge, box } = threshold;
    context.report(edge);
    if (compareEvaluations(edge, this.best) < 0) this.best = edge;
    this.context = { ...context, box };
    this.models.center = edge;
    this.models.forgetCurvature();
    this.radius = this.firstRadius;
    return true;
  }

  /** Whether the step is not worth an evaluation. */
  private isSpent({ length, isConsistent, promised, here }: Step): boolean {
    if (!isConsistent) return !(promised > (length > 0.9 * this.radius ? 1e-9 : 1e-3) * here);
    if (length < SHORTEST_STEP) return true;
    return (
      isFeasible(this.center) && (length < this.tolerance || this.isNegligible(promised, length))
    );
  }

  private isNegligible(gain: number, length: number): boolean {
    const { objective } = this.center;
    const { rival = Infinity } = this.context.hints;
    // Well above a rival, a rough position is enough.
    if (length < 1e-3 && gain < 1e-5 * (objective - rival)) return true;
    const spread = Math.abs(this.start.objective - objective) + this.differencing.firstSlope / 10;
    const [size, share] = [Math.abs(objective), this.tolerance / 100];
    return gain <= 4 * Number.EPSILON * size + share * Math.min(size, spread) + share ** 2 * spread;
  }

  /** What the centre is, now that no step is left. */
  private verdict(isConsistent: boolean): Ending {
    const { models, differencing, conditions, context } = this;
    if (differencing.hasGaps) return 'breakdown';
    if (!isConsistent || !(isFeasible(this.center) || isWithinRounding(models)))
      return isLostOnPlateau(models) || this.radius < CREEPING_RADIUS ? 'breakdown' : 'dead end';
    const slope = Math.max(norm(models.objective.gradient), differencing.firstSlope / 10);
    const downhill = slopeDownhill(models, conditions, 1e-5 + 10 * this.caution, context);
    return norm(models.objective.gradient) > 0 && downhill <= 0.02 * slope
      ? 'minimum'
      : 'breakdown';
  }
}
