import {
  clamp,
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
import { Simplex } from './simplex';

/** Rounds of n + 1 iterations without a new best vertex after which a simplex has stagnated. */
const STAGNANT_ROUNDS = 20;
/** How much larger than the collapsed simplex the probes around it are. */
const PROBE_FACTOR = 10;

/**
 * The simplex method of Nelder and Mead, with trial points projected onto the box.
 *
 * A simplex can collapse on a face or stagnate away from any minimum. So where it comes to rest the
 * neighbours along each axis are probed, as O'Neill does, and a lower one starts a fresh simplex.
 */
export class NelderMead implements LocalOptimizer {
  static readonly description =
    'The simplex method, restarted where it stagnates. It is at its best below ten variables.';
  static readonly parameters = stepParameters;

  constructor(private readonly settings: z.output<typeof stepParameters>) {}

  *search(start: Sample, { box, hints }: SearchContext): Search<Sample> {
    const initStepLength = hints.step ?? this.settings.initStepLength;
    const convergence = new Convergence(this.settings.relativeConvergence, start.value);
    const n = start.point.length;
    // Gao and Han's coefficients: the classical ones for n = 2, and gentler for larger n.
    const scale = Math.max(n, 2);
    const expansion = 1 + 2 / scale;
    const contraction = 0.75 - 0.5 / scale;
    const shrinkage = 1 - 1 / scale;

    const reflected = vector(n);
    const trial = vector(n);
    let simplex = yield* simplexOn(start, axisNeighbours(start, initStepLength, box));
    let idleRounds = 0;
    for (;;) {
      const bestBefore = simplex.values[0];
      for (let iteration = 0; iteration <= n; iteration++) {
        const { values } = simplex;
        const reflectedValue = (yield simplex.probe(1, box, reflected)) as number;
        if (reflectedValue < values[0]) {
          const expandedValue = (yield simplex.probe(expansion, box, trial)) as number;
          if (expandedValue < reflectedValue) simplex.replaceWorst(trial, expandedValue);
          else simplex.replaceWorst(reflected, reflectedValue);
        } else if (reflectedValue < values[n - 1]) {
          simplex.replaceWorst(reflected, reflectedValue);
        } else {
          const isOutside = reflectedValue < values[n];
          const contractedValue = (yield simplex.probe(
            isOutside ? contraction : -contraction,
            box,
            trial,
          )) as number;
          if (isOutside ? contractedValue <= reflectedValue : contractedValue < values[n]) {
            simplex.replaceWorst(trial, contractedValue);
          } else {
            simplex = yield* simplexOn(simplex.best, simplex.shrunk(shrinkage, box));
            break;
          }
        }
      }

      idleRounds = simplex.values[0] < bestBefore ? 0 : idleRounds + 1;
      const isTiny =
        simplex.span() < convergence.shortestStep && simplex.radius() < convergence.shortestStep;
      const isFlat = convergence.isNegligible(simplex.values[n], simplex.values[0]);
      if (!isFlat && !isTiny && idleRounds < STAGNANT_ROUNDS) continue;

      const resting = simplex.best;
      const reach = clamp(
        PROBE_FACTOR * simplex.radius(),
        convergence.probingStep,
        Math.sqrt(convergence.shortestStep),
      );
      const lower = yield* lowerNeighbour(resting, reach, box);
      if (!lower || convergence.isNegligible(resting.value, lower.value)) return lower ?? resting;
      simplex = yield* simplexOn(
        lower,
        axisNeighbours(lower, Math.min(PROBE_FACTOR * reach, initStepLength), box),
      );
      idleRounds = 0;
    }
  }
}

function* simplexOn(corner: Sample, others: number[][]): Search<Simplex> {
  const values = (yield others) as number[];
  return new Simplex([corner.point.slice(), ...others], [corner.value, ...values]);
}

/** One neighbour along each axis, on the side that has more room. */
function axisNeighbours(center: Sample, step: number, box: Box): number[][] {
  return center.point.map((coordinate, axis) => {
    const hasRoomAbove = box.upper[axis] - coordinate >= coordinate - box.lower[axis];
    return alongAxis(center.point, axis, hasRoomAbove ? step : -step, box);
  });
}

function* lowerNeighbour(center: Sample, step: number, box: Box): Search<Sample | undefined> {
  const neighbours: number[][] = [];
  for (let axis = 0; axis < center.point.length; axis++) {
    for (const side of [step, -step]) {
      const neighbour = alongAxis(center.point, axis, side, box);
      if (neighbour[axis] !== center.point[axis]) neighbours.push(neighbour);
    }
  }
  const values = (yield neighbours) as number[];
  const value = Math.min(...values);
  return value < center.value ? { point: neighbours[values.indexOf(value)], value } : undefined;
}
