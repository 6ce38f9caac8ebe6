import {
  distance,
  move,
  subtract,
  vector,
  type Box,
  type LocalOptimizer,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { alongAxis } from '@globalts/numerics';
import { stepParameters } from '@globalts/toolkit';
import type { z } from 'zod';
import { Convergence } from './convergence';
import { settle } from './settle';

/** The pattern search of Hooke and Jeeves, which ends by sliding along any edge that has stopped it. */
export class HookeJeeves implements LocalOptimizer {
  static readonly description =
    'Steps along each axis, then repeats the whole move for as long as that pays.';
  static readonly parameters = stepParameters;

  constructor(private readonly settings: z.output<typeof stepParameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample> {
    const { box, hints } = context;
    const convergence = new Convergence(this.settings.relativeConvergence, start.value);
    const sides = vector(start.point.length, 1);
    let base = start;
    let step = hints.step ?? this.settings.initStepLength;
    do {
      let reached = yield* explore(base, step, sides, box);
      while (reached.value < base.value) {
        const previous = base;
        base = reached;
        // Less than a step is rounding or the rest of the way to a face, and no pattern.
        if (distance(base.point, previous.point, 'max') < step / 2) break;
        const point = move(base.point, subtract(base.point, previous.point), 1, box);
        reached = yield* explore({ point, value: (yield point) as number }, step, sides, box);
        if (!(reached.value < base.value)) reached = yield* explore(base, step, sides, box);
      }
      step /= 2;
    } while (step >= convergence.shortestStep);
    return yield* settle(base, convergence, context);
  }
}

/** The exploratory move. On each axis it first tries the side that last led down, kept in `sides`. */
function* explore(from: Sample, step: number, sides: number[], box: Box): Search<Sample> {
  let best = from;
  for (let axis = 0; axis < sides.length; axis++) {
    for (let attempt = 0; attempt < 2; attempt++) {
      const point = alongAxis(best.point, axis, sides[axis] * step, box);
      const value = point[axis] === best.point[axis] ? best.value : ((yield point) as number);
      if (value < best.value) {
        best = { point, value };
        break;
      }
      sides[axis] = -sides[axis];
    }
  }
  return best;
}
