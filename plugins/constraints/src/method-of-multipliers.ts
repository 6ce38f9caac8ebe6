import {
  clamp,
  distance,
  isFeasible,
  slot,
  type Evaluation,
  type LocalOptimizer,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { z } from 'zod';
import { Lagrangian } from './lagrangian';
import { linearize, probeAll, toProbe, type Probe } from './probes';
import { restore } from './restoration';

const parameters = z.object({
  localOptimizer: slot('LocalOptimizer', 'Bfgs').describe(
    'Minimises each Lagrangian, unless the task brings its own.',
  ),
});

const MOST_ROUNDS = 12;
/** The distance from the constraints' edges, in a box that is 2 wide, at which the rounds end. */
const NEAR_ENOUGH = 1e-7;
const SAME_MINIMUM = 1e-3;

/**
 * The method of Hestenes, Powell and Rockafellar around any local optimizer. Each constraint is
 * measured by its gradient, as a distance, so no scale matters. Newton steps onto the feasible set
 * end each search.
 */
export class MethodOfMultipliers implements LocalOptimizer {
  static readonly description =
    'Lets any local optimizer keep to constraints, by a series of searches on an augmented Lagrangian.';
  static readonly parameters = parameters;

  readonly handlesConstraints = true;

  constructor(
    _: object,
    private readonly localOptimizer: LocalOptimizer,
  ) {}

  *search(start: Sample, outer: SearchContext): Search<Sample | undefined> {
    const { inner: optimizer = this.localOptimizer, ...context } = outer;
    const [first] = yield* probeAll([start.point], context);
    // From a failed point the search first has to find one that succeeds.
    const found = first ?? (yield* optimizer.search(start, context));
    const [sound] = first || !found ? [first] : yield* probeAll([found.point], context);
    if (!sound) return undefined;

    let here: Probe = sound;
    let { hints } = context;
    const lagrangian = new Lagrangian(here, hints.objectiveScale ?? 1);
    let isSettled = false;
    for (let round = 0; round < MOST_ROUNDS && !isSettled; round++) {
      lagrangian.rescale(here, yield* linearize(here, context));
      const { end, minimum }: Round = yield* minimizeLagrangian(optimizer, lagrangian, here, {
        ...context,
        hints,
      });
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

    const restored = yield* restore(here, context);
    const hasStayed =
      restored && distance(restored.point, here.point, 'max') < Math.sqrt(NEAR_ENOUGH);
    if (!isSettled || !hasStayed) return undefined;
    const { evaluation } = restored;
    const minimum = { ...evaluation, isWithinRounding: true };
    return isFeasible(evaluation) ? evaluation : minimum;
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
): Search<Round> {
  let [end, lowest] = [from, lagrangian.valueAt(from)];
  let answered: Evaluation[] = [];
  function* evaluate(points: readonly Point[]): Search<Evaluation[]> {
    yield points;
    return answered;
  }
  const revalued = (evaluation: Evaluation) => {
    const probe = toProbe(evaluation);
    return { ...evaluation, value: probe ? lagrangian.valueAt(probe) : Infinity };
  };

  const history = context.history.map(revalued);
  const search = optimizer.search(
    { point: from.point, value: lowest },
    { ...context, evaluate, history },
  );
  let request = search.next();
  while (!request.done) {
    const isBatch = typeof request.value.at(0) !== 'number';
    const evaluations = yield* context.evaluate(
      (isBatch ? request.value : [request.value]) as Point[],
    );
    answered = evaluations.map(revalued);
    const values = answered.map(({ value }, i) => {
      if (value < lowest) [end, lowest] = [toProbe(evaluations[i]) ?? end, value];
      return value;
    });
    request = search.next(isBatch ? values : values[0]);
  }
  return { end, minimum: request.value };
}
