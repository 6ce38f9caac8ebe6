import { covers, distance, isFeasible, type Evaluation } from '@globalts/core';

/** Beyond this many points, the older half is forgotten. */
const MOST_POINTS = 3000;

export interface Listed {
  readonly evaluation: Evaluation;
  /** It is compared with the points within this distance. */
  readonly radius: number;
  step: number;
  isActive: boolean;
}

/** Of infeasible points, the one with the least penalty is the better. */
function isNoWorse(a: Evaluation, b: Evaluation): boolean {
  if (isFeasible(a) && isFeasible(b)) return covers(a.objectives ?? [], b.objectives ?? []);
  return isFeasible(a) || (!isFeasible(b) && a.value - a.objective <= b.value - b.objective);
}

/** The list of MultiGLODS. A point is active while no point near it dominates it. */
export class DominanceList {
  private points: Listed[] = [];

  get active(): Listed[] {
    return this.points.filter(({ isActive }) => isActive);
  }

  /** The point as it is listed, if it is active. One that only deactivates others is listed too. */
  add(evaluation: Evaluation, step: number): Listed | undefined {
    if (!(evaluation.objective < Infinity)) return undefined;
    let [isActive, hasMerged] = [true, false];
    for (const other of this.points) {
      const gap = distance(evaluation.point, other.evaluation.point, 'max');
      // A poll point lies at just the radius from its centre, apart from rounding.
      if (gap > 1.000001 * Math.max(other.radius, step)) continue;
      if (isNoWorse(other.evaluation, evaluation)) isActive = false;
      else if (other.isActive && isNoWorse(evaluation, other.evaluation))
        [other.isActive, hasMerged] = [false, true];
    }
    const listed = { evaluation, radius: step, step, isActive };
    if (isActive || hasMerged) this.points.push(listed);
    if (this.points.length > MOST_POINTS) this.points = this.points.slice(MOST_POINTS / 2);
    return isActive ? listed : undefined;
  }
}
