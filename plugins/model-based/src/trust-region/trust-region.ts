import {
  clamp,
  distance,
  slot,
  Tokens,
  type Box,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { liesOnEdge, stepParameters } from '@globalts/toolkit';
import { inject } from 'inversify';
import { z } from 'zod';
import { Interpolation } from './interpolation';

const parameters = stepParameters.extend({
  mostVariables: z
    .int()
    .min(1)
    .default(150)
    .describe(
      'With more, the fallback runs instead. The upkeep of a model grows with n², and takes milliseconds for each point by 150.',
    ),
  fallback: slot('LocalOptimizer', 'NUnirandi').describe(
    'Takes over where models are of no use: at a kink or a cliff, and on a plateau.',
  ),
});

/**
 * A trust-region method on quadratic interpolation models, after Powell's NEWUOA and BOBYQA. As
 * there, the radius adapts from step to step, above a resolution that only falls. Unlike there, the
 * region is an ellipsoid that takes the shape of the valley.
 */
export class TrustRegion implements LocalOptimizer {
  static readonly description =
    'Steps to the minimum of a quadratic model through earlier points. On a smooth function of few variables it needs the fewest evaluations.';
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LocalOptimizer) private readonly fallback: LocalOptimizer,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { box, hints } = context;
    const step = hints.step ?? this.settings.initStepLength;
    let best = start;
    if (start.value < Infinity && start.point.length <= this.settings.mostVariables) {
      const set = new Interpolation(start, step, box);
      for (const sample of hints.known ?? []) set.include(sample, 1);
      if (set.size <= 2 * start.point.length) {
        const stencil = axisStencil(start.point, step, box);
        const values = (yield stencil) as number[];
        stencil.forEach((point, i) => set.include({ point, value: values[i] }, 1));
      }
      const hasSettled = yield* this.descend(set, start.value);
      best = set.best;
      if (hasSettled && set.spread > 0 && !(yield* liesOnEdge(best, 1e-6, context))) return best;
    }
    return yield* this.fallback.search(best, { ...context, hints: { ...hints, step } });
  }

  /** Returns false if it was only creeping along a cliff. */
  private *descend(set: Interpolation, startValue: number): Search<boolean> {
    const tolerance = Math.max(this.settings.relativeConvergence, 1e-15);
    let [radius, resolution] = [1, 1];
    let recentErrors = [Infinity, Infinity, Infinity];
    const window = 20 * (set.best.point.length + 2);
    let mark = { steps: 0, point: set.best.point, reach: Infinity };
    for (;;) {
      const unit = set.refresh(radius);
      radius /= unit;
      resolution /= unit;

      const { point, length, decrease } = set.propose(radius);
      const isShort = length < resolution / 2;
      let [isExhausted, isAccurate] = [true, false];
      if (length >= resolution / 10 && decrease > 0) {
        const before = set.best.value;
        const value = (yield point) as number;
        const ratio = (before - value) / decrease;
        if (++mark.steps === window) {
          const reach = resolution * set.frame.reach;
          const hasMoved = distance(mark.point, set.best.point, 'max') > CREEPING;
          if (!hasMoved && reach > mark.reach / 3) return false;
          mark = { steps: 0, point: set.best.point, reach };
        }
        recentErrors = [...recentErrors.slice(1), Math.abs(before - value - decrease)];
        isExhausted = isShort || (radius <= resolution && !(ratio > 0));
        isAccurate = isShort && Math.abs(ratio - 1) < 0.3;
        radius = nextRadius(radius, length, ratio, resolution);
        set.include({ point, value }, radius);
        if (ratio > POOR_RATIO && !isShort) continue;
      } else {
        radius = Math.max(resolution, radius / 10);
      }

      // Before the scale is blamed, the model gets rid of its far nodes.
      const stray = isAccurate ? undefined : set.nodeBeyond(2 * radius);
      if (stray !== undefined) {
        const standIn = set.standInFor(stray, Math.max(resolution, radius / 2));
        const value = (yield standIn) as number;
        set.drop(stray);
        set.include({ point: standIn, value }, radius);
      } else if (isExhausted && radius <= resolution) {
        const { value } = set.best;
        const negligible = tolerance ** 1.5 * Math.min(Math.abs(value), startValue - value);
        const isFlat = set.spread === 0 || Math.max(decrease, ...recentErrors) <= negligible;
        if (isFlat || !(resolution * set.frame.reach >= tolerance)) return true;
        radius = resolution / 2;
        resolution /= 10;
      }
    }
  }
}

const [POOR_RATIO, GOOD_RATIO] = [0.1, 0.7];
/** A search creeps if many steps take it less far than this, and its resolution does not fall. */
const CREEPING = 0.01;

/** `ratio` is the decrease that a step of the given length brought, over the one predicted. */
function nextRadius(radius: number, length: number, ratio: number, resolution: number): number {
  const next =
    ratio > POOR_RATIO
      ? Math.max(radius / 2, ratio > GOOD_RATIO ? 3 * length : length)
      : Math.min(radius, length) / 2;
  return next <= 1.5 * resolution ? resolution : next;
}

/** Two points along each axis: on both sides where there is room, otherwise both on one. */
function axisStencil(center: Point, step: number, { lower, upper }: Box): Point[] {
  return center.flatMap((x, i) => {
    const [below, above] = [Math.min(step, x - lower[i]), Math.min(step, upper[i] - x)];
    const offsets =
      below < above / 4
        ? [above, above / 2]
        : above < below / 4
          ? [-below, -below / 2]
          : [above, -below];
    return offsets.map((offset) => center.with(i, clamp(x + offset, lower[i], upper[i])));
  });
}
