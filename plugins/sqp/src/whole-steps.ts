import type { Point, SearchContext } from '@globalts/core';
import type { Limits } from './quadratic-program';
import type { Proposal } from './subproblem';

/** An integer variable within this distance of a whole number has one. */
const WHOLE = 1e-6;

/**
 * Solves a subproblem so that the integer variables land on whole numbers. It dives: the variable
 * that is nearest to one is held there, or at the next if that is infeasible, and the rest solved again.
 * With `mayStep`, each may go to the next whole number even if that lies beyond the limits.
 */
export function solveInWholeSteps(
  solve: (limits: Limits) => Proposal,
  point: Point,
  limits: Limits,
  mayStep: boolean,
  { integerAxes, grid }: SearchContext,
): Proposal {
  const [lower, upper] = [Array.from(limits.lower), Array.from(limits.upper)];
  /** The offset of the whole number nearest to an offset, or of one `count` beyond that. */
  const whole = (axis: number, offset: number, count = 0) =>
    grid.step(point.with(axis, point[axis] + offset), axis, count)[axis] - point[axis];
  for (const axis of integerAxes) {
    lower[axis] = Math.min(whole(axis, lower[axis]), mayStep ? whole(axis, 0, -1) : 0);
    upper[axis] = Math.max(whole(axis, upper[axis]), mayStep ? whole(axis, 0, 1) : 0);
  }

  let proposal = solve({ lower, upper });
  for (;;) {
    const { step, multipliers } = proposal;
    const nearest = integerAxes
      .map((axis) => ({ axis, gap: step[axis] - whole(axis, step[axis]) }))
      .filter(({ gap }) => Math.abs(gap) > WHOLE)
      .sort((a, b) => Math.abs(a.gap) - Math.abs(b.gap))
      .at(0);
    if (!nearest) break;
    const { axis, gap } = nearest;
    const holdAt = (offset: number) => {
      lower[axis] = upper[axis] = offset;
      return solve({ lower, upper });
    };
    proposal = holdAt(whole(axis, step[axis]));
    if (multipliers && !proposal.multipliers)
      proposal = holdAt(whole(axis, step[axis], Math.sign(gap)));
  }
  for (const axis of integerAxes) proposal.step[axis] = whole(axis, proposal.step[axis]);
  return proposal;
}
