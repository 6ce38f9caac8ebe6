// Tests of the point at which a search has come to rest. They owe nothing to the curvatures, which
// a kink makes so large that every step is tiny.
import { isFeasible, type Point, type SearchContext } from '@globalts/core';
import { identity, norm } from '@globalts/numerics';
import { planeOf, type Condition } from './conditions';
import type { Models } from './models';
import { solveQp } from './quadratic-program';

/** Nearer than this to its zero, in a box that is 2 wide, an equality is held back by rounding alone. */
const ROUNDING_DISTANCE = 1e-13;

/** The steepest slope of the objective along which no constraint or face within `reach` is crossed. */
export function slopeDownhill(
  { objective, center }: Models,
  conditions: readonly Condition[],
  reach: number,
  { box, integerAxes }: SearchContext,
): number {
  const planes = conditions
    .filter(({ isRedundant }) => !isRedundant)
    .map(planeOf)
    .filter(({ level, isEquality }) => isEquality === true || -level < reach)
    .map((plane) => ({ ...plane, level: 0 }));
  const limitsTo = (face: Point, far: number) =>
    center.point.map((x, i) =>
      integerAxes.includes(i) || Math.abs(face[i] - x) < reach ? 0 : far,
    );
  const limits = { lower: limitsTo(box.lower, -Infinity), upper: limitsTo(box.upper, Infinity) };
  const downhill = solveQp(identity(center.point.length), objective.gradient, planes, limits)?.step;
  return downhill ? norm(downhill) : 0;
}

/** Whether only rounding keeps the equalities from their tolerances. */
export function isWithinRounding({ center, constraints, inequalities }: Models): boolean {
  return (
    !isFeasible(center) &&
    center.inequalities.every((level) => level <= 0) &&
    constraints
      .slice(inequalities)
      .every(({ value, gradient }) => Math.abs(value) <= ROUNDING_DISTANCE * norm(gradient))
  );
}

/** Whether a constraint is violated that gives no hint of where it holds. */
export function isLostOnPlateau({ constraints, inequalities }: Models): boolean {
  return constraints.some(
    ({ value, gradient }, k) =>
      (k < inequalities ? value > 0 : value !== 0) && norm(gradient) === 0,
  );
}
