import {
  normalize,
  subtract,
  Tokens,
  type Box,
  type LineSearch,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { stepParameters } from '@globalts/toolkit';
import { inject } from 'inversify';
import type { z } from 'zod';
import { coordinateAxes } from './axes';
import { Convergence } from './convergence';
import { lineSearchSlot } from './line-search-slot';
import { settle } from './settle';

const parameters = stepParameters.extend({ lineSearch: lineSearchSlot('Brent') });

/** A unit direction, and the step with which the next search along it begins. */
interface Line {
  readonly direction: Point;
  step: number;
}

/**
 * Powell's method of conjugate directions. Each sweep ends with a search along its own net move,
 * which then joins the set. It replaces the direction that gave the largest fall: that is the one
 * it resembles most, so the set keeps spanning the space.
 */
export class Powell implements LocalOptimizer {
  static readonly description =
    'Line searches along directions that become conjugate. It suits smooth, narrow valleys.';
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LineSearch) private readonly lineSearch: LineSearch,
  ) {}

  *search(start: Sample, context: SearchContext): Search<Sample> {
    const convergence = new Convergence(this.settings.relativeConvergence, start.value);
    let step = context.hints.step ?? this.settings.initStepLength;
    // A set can still collapse, above all on a face, so a fresh one has to confirm the end.
    for (let resting = start; ; step = convergence.probingStep) {
      const reached = yield* this.descend(resting, step, context.box, convergence);
      if (!convergence.hasProgressed(resting, reached)) {
        return yield* settle(reached, convergence, context);
      }
      resting = reached;
    }
  }

  private *descend(
    start: Sample,
    step: number,
    box: Box,
    convergence: Convergence,
  ): Search<Sample> {
    const lines = coordinateAxes(start.point.length).map((direction) => ({ direction, step }));
    let best = start;
    while (lines.some((line) => line.step >= convergence.shortestStep)) {
      const origin = best;
      let mostUseful = { index: 0, fall: 0 };
      for (let index = 0; index < lines.length; index++) {
        const before = best.value;
        best = yield* this.follow(lines[index], best, box);
        const fall = before - best.value;
        if (fall > mostUseful.fall) mostUseful = { index, fall };
      }
      if (best === origin) continue;
      if (convergence.isNegligible(origin.value, best.value)) break;

      const direction = subtract(best.point, origin.point);
      const pattern = { direction, step: normalize(direction) };
      best = yield* this.follow(pattern, best, box);
      lines.splice(mostUseful.index, 1);
      lines.push(pattern);
    }
    return best;
  }

  private *follow(line: Line, from: Sample, box: Box): Search<Sample> {
    const end = yield* this.lineSearch.searchLine(from, line.direction, line.step, box);
    const hasMoved = end.value < from.value;
    line.step = Math.max(hasMoved ? Math.abs(end.step) : 0, line.step / 4);
    return hasMoved ? end : from;
  }
}
