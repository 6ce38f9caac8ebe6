import type { Box, Evaluation, Search, SearchContext } from '@globalts/core';
import { bisectJump, inner } from '@globalts/numerics';
import { stepBetween, type Models } from './models';

const PROBE = 1e-7;

export interface Threshold {
  /** The last point before the jump. */
  readonly edge: Evaluation;
  /** The box without what lies beyond. */
  readonly box: Box;
}

/**
 * Fees, tariffs and failures often set in where one variable passes some value. This finds such a
 * threshold behind steps that keep failing, so that it can be treated as a bound.
 */
export class ThresholdFinder {
  private earlier: { from: Evaluation; error: number; length: number } | undefined = undefined;
  private hasMetSlantedJump = false;

  constructor(private readonly models: Models) {}

  /** Takes a trial that was rejected, before the models have seen it. */
  *examine(
    trial: Evaluation,
    promised: number,
    context: SearchContext,
  ): Search<Threshold | undefined> {
    const { earlier } = this;
    const { center: from, objective } = this.models;
    const errorAt = (a: Evaluation, b: Evaluation) =>
      b.objective - a.objective - inner(objective.gradient, stepBetween(a.point, b.point));
    const step = stepBetween(from.point, trial.point);
    const [error, length] = [errorAt(from, trial), Math.max(...step.map(Math.abs))];
    const isShorter = earlier?.from === from && length < 0.6 * earlier.length;
    if (isShorter || earlier?.from !== from) this.earlier = { from, error, length };
    // The error of a smooth model falls with the square of the step. That at a jump stays.
    const isJump = isShorter && error >= 0.8 * earlier.error && error > Math.abs(promised);
    if (!isJump || this.hasMetSlantedJump) return undefined;

    const threshold = yield* locate(from, step, (a, b) => !(errorAt(a, b) < error / 2), context);
    this.hasMetSlantedJump = !threshold;
    return threshold;
  }
}

/** Bisects the step, and then tries each variable alone. Nothing if the jump depends on several. */
function* locate(
  from: Evaluation,
  step: Float64Array,
  hasJumped: (before: Evaluation, after: Evaluation) => boolean,
  context: SearchContext,
): Search<Threshold | undefined> {
  const sideOf = (probe: Evaluation, before: Evaluation) =>
    hasJumped(before, probe) ? 'beyond' : 'before';
  const edge = (yield* bisectJump(from, Array.from(step), sideOf, context)) ?? from;

  const { point } = edge;
  const axes = [...point.keys()].filter((axis) => step[axis] !== 0);
  const probes = yield* context.evaluate(
    axes.map((axis) => point.with(axis, point[axis] + PROBE * Math.sign(step[axis]))),
  );
  const culprits = axes.filter((_, k) => hasJumped(edge, probes[k]));
  if (culprits.length !== 1) return undefined;
  const [axis] = culprits;
  const { lower, upper } = context.box;
  const box =
    step[axis] > 0
      ? { lower, upper: upper.with(axis, point[axis]) }
      : { lower: lower.with(axis, point[axis]), upper };
  return { edge, box };
}
