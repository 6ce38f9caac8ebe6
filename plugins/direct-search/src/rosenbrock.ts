import {
  subtract,
  Tokens,
  vector,
  type Box,
  type LineSearch,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { stepParameters } from '@globalts/toolkit';
import { inject } from 'inversify';
import type { z } from 'zod';
import { coordinateAxes, turnToward } from './axes';
import { Convergence } from './convergence';
import { lineSearchSlot } from './line-search-slot';
import { settle } from './settle';

const parameters = stepParameters.extend({ lineSearch: lineSearchSlot('Doubling') });

const SWEEPS_PER_ROTATION = 2;

/** Rosenbrock's method of rotating coordinates, with a line search along each axis. */
export class Rosenbrock implements LocalOptimizer {
  static readonly description = 'Line searches along axes that turn to follow the valley.';
  static readonly aliases = ['RosenbrockCLS'];
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LineSearch) private readonly lineSearch: LineSearch,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample> {
    const { box, hints } = context;
    const convergence = new Convergence(this.settings.relativeConvergence, start.value);
    let best = yield* this.descend(
      start,
      hints.step ?? this.settings.initStepLength,
      box,
      convergence,
    );
    // Turned axes can all point out of the box or across a kink, so the coordinate axes confirm the end.
    for (let resting = start; convergence.hasProgressed(resting, best);) {
      resting = best;
      best = yield* this.descend(resting, convergence.probingStep, box, convergence);
    }
    return yield* settle(best, convergence, context);
  }

  private *descend(
    start: Sample,
    firstStep: number,
    box: Box,
    convergence: Convergence,
  ): Search<Sample> {
    const steps = vector(start.point.length, firstStep);
    let axes = coordinateAxes(steps.length);
    let best = start;
    while (steps.some((step) => step >= convergence.shortestStep)) {
      const origin = best;
      for (let sweep = 0; sweep < SWEEPS_PER_ROTATION; sweep++) {
        for (let i = 0; i < axes.length; i++) {
          const end = yield* this.lineSearch.searchLine(best, axes[i], steps[i], box);
          const hasMoved = end.value < best.value;
          if (hasMoved) best = end;
          steps[i] = hasMoved
            ? Math.abs(end.step)
            : Math.max(steps[i], convergence.shortestStep) / 2;
        }
      }
      if (best === origin) continue;
      if (convergence.isNegligible(origin.value, best.value)) break;
      axes = turnToward(axes, subtract(best.point, origin.point));
    }
    return best;
  }
}
