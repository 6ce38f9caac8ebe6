import {
  clamp,
  distance,
  slot,
  Tokens,
  type ConstraintView,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
  type SteeringPenalty,
} from '@globalts/core';
import { inject } from 'inversify';
import { z } from 'zod';
import { Lagrangian } from './lagrangian';
import { linearize, probeAll, type Probe } from './probes';
import { restore } from './restoration';

const parameters = z.object({
  weight: z
    .number()
    .positive()
    .default(100)
    .describe(
      'Ranks samples: a violation of typical size counts as this many typical spreads of the objective.',
    ),
  polisher: slot('LocalOptimizer', 'Bfgs').describe(
    'Ends the run on a feasible minimum if the optimizer has not.',
  ),
});

const MOST_ROUNDS = 12;
/** The distance from the constraints' edges, in a box that is 2 wide, at which the rounds end. */
const NEAR_ENOUGH = 1e-7;
const SAME_MINIMUM = 1e-3;

/**
 * The method of multipliers of Hestenes, Powell and Rockafellar around any local optimizer. Each
 * constraint is measured by its gradient, as a distance, so no scale matters. Newton steps onto
 * the feasible set end each search.
 */
export class AugmentedLagrangian implements SteeringPenalty {
  static readonly description =
    'Adapts to the objective and to each constraint during every local search, and ends it on a feasible point.';
  static readonly parameters = parameters;

  constructor(
    @inject(Tokens.Parameters) private readonly settings: z.output<typeof parameters>,
    @inject(Tokens.LocalOptimizer) readonly polisher: LocalOptimizer,
  ) {}

  penalize(value: number, violations: readonly number[]): number {
    return value + this.settings.weight * violations.reduce((sum, violation) => sum + violation, 0);
  }

  *steer(
    optimizer: LocalOptimizer,
    start: Sample,
    context: SearchContext,
    view: ConstraintView,
  ): Search<Sample | undefined> {
    const { box } = context;
    const [first] = yield* probeAll([start.point], box, view);
    // From a failed point the search first has to find one that succeeds.
    const found = first ?? (yield* optimizer.search(start, context));
    const [footing] = first || !found ? [first] : yield* probeAll([found.point], box, view);
    if (!footing) return undefined;

    let here: Probe = footing;
    const lagrangian = new Lagrangian(here, view.objectiveScale);
    let { hints } = context;
    let isSettled = false;
    for (let round = 0; round < MOST_ROUNDS && !isSettled; round++) {
      lagrangian.rescale(here, yield* linearize(here, box, view));
      const { end, minimum }: Round = yield* minimizeLagrangian(
        optimizer,
        lagrangian,
        here,
        { ...context, hints },
        view,
      );
      hints = {
        rival: hints.rival,
        step: clamp(distance(here.point, end.point, 'max') / 3, 1e-5, 1e-2),
      };
      here = end;
      if (!minimum) break;
      // A stray probe may have been lower than the minimum. The next round then starts from it.
      if (
        distance(minimum.point, end.point, 'max') > SAME_MINIMUM &&
        minimum.value > lagrangian.valueAt(end)
      )
        continue;
      isSettled = lagrangian.update(here) < NEAR_ENOUGH;
    }

    const feasible = yield* restore(here, box, view);
    const hasStayed =
      feasible && distance(feasible.point, here.point, 'max') < Math.sqrt(NEAR_ENOUGH);
    if (!isSettled || !hasStayed) return undefined;
    if (!feasible.isFeasible) view.concede(feasible.levels.slice(feasible.inequalities));
    return { point: feasible.point, value: feasible.value };
  }
}

interface Round {
  /** The lowest point seen, and the one that the search converged to, if any. */
  readonly end: Probe;
  readonly minimum: Sample | undefined;
}

/** Runs one search with the Lagrangian's values in place of the run's. */
function* minimizeLagrangian(
  optimizer: LocalOptimizer,
  lagrangian: Lagrangian,
  from: Probe,
  context: SearchContext,
  view: ConstraintView,
): Search<Round> {
  let [end, lowest] = [from, lagrangian.valueAt(from)];
  const search = optimizer.search({ point: from.point, value: lowest }, context);
  let request = search.next();
  while (!request.done) {
    const isBatch = typeof request.value.at(0) !== 'number';
    const probes = yield* probeAll(
      (isBatch ? request.value : [request.value]) as Point[],
      context.box,
      view,
    );
    const values = probes.map((probed) => {
      const value = probed ? lagrangian.valueAt(probed) : Infinity;
      if (probed && value < lowest) [end, lowest] = [probed, value];
      return value;
    });
    request = search.next(isBatch ? values : values[0]);
  }
  return { end, minimum: request.value };
}
