import {
  dot,
  isFeasible,
  move,
  subtract,
  type Box,
  type Point,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { linearize, probeAll, type Gradients, type Probe } from './probes';

const MOST_STEPS = 8;
const MOST_SWEEPS = 300;

/** Nearer than this to its zero, in a box that is 2 wide, an equality is held back by rounding alone. */
const ROUNDING_DISTANCE = 1e-13;

/** Newton steps to a point nearby that is feasible, or is so but for rounding; nothing if they reach none. */
export function* restore(from: Probe, context: SearchContext): Search<Probe | undefined> {
  let here: Probe | undefined = from;
  // Aiming a little inside gets past rounding, and past curvature that the last step did not foresee.
  for (let step = 0, margin = 1e-11; here && !isFeasible(here.evaluation); step++, margin *= 10) {
    if (step === MOST_STEPS) return undefined;
    const { constraints }: Gradients = yield* linearize(here, context);
    [here] = yield* probeAll([solveLinearized(here, constraints, margin, context.box)], context);
    if (step > 0 && here && isWithinRounding(here, constraints)) break;
  }
  return here;
}

function isWithinRounding({ levels, inequalities }: Probe, gradients: readonly Point[]): boolean {
  return levels.every((level, k) =>
    k < inequalities
      ? level <= 0
      : Math.abs(level) <= ROUNDING_DISTANCE * Math.sqrt(dot(gradients[k], gradients[k])),
  );
}

/** Projects in turn onto each linearised constraint and onto the box, until all hold. */
function solveLinearized(
  { point, levels, inequalities }: Probe,
  gradients: readonly Point[],
  margin: number,
  box: Box,
): Point {
  let target = point;
  for (let sweep = 0, longest = Infinity; longest > margin / 100 && sweep < MOST_SWEEPS; sweep++) {
    longest = 0;
    gradients.forEach((gradient, k) => {
      const slope = Math.sqrt(dot(gradient, gradient));
      const offset = (levels[k] + dot(gradient, subtract(target, point))) / slope;
      const excess = k < inequalities ? Math.max(offset + margin, 0) : offset;
      if (excess === 0 || !Number.isFinite(excess)) return;
      target = move(target, gradient, -excess / slope, box);
      longest = Math.max(longest, Math.abs(excess));
    });
  }
  return target;
}
