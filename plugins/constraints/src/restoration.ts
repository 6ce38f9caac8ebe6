import {
  dot,
  move,
  subtract,
  type Box,
  type ConstraintView,
  type Point,
  type Search,
} from '@globalts/core';
import { linearize, probeAll, type Gradients, type Probe } from './probes';

const MOST_STEPS = 8;
const MOST_SWEEPS = 300;

/** Newton steps to a feasible point nearby; nothing if they reach none. */
export function* restore(from: Probe, box: Box, view: ConstraintView): Search<Probe | undefined> {
  let here: Probe | undefined = from;
  // Aiming a little inside gets past rounding, and past curvature that the last step did not foresee.
  for (
    let step = 0, margin = 1e-11;
    here && !here.isFeasible && step < MOST_STEPS;
    step++, margin *= 10
  ) {
    const { constraints }: Gradients = yield* linearize(here, box, view);
    [here] = yield* probeAll([solveLinearized(here, constraints, margin, box)], box, view);
  }
  return here?.isFeasible ? here : undefined;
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
