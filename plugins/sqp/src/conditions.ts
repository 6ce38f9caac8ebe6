import { addScaled, inner, norm, scale } from '@globalts/numerics';
import type { Model } from './model';
import type { Models } from './models';
import type { Plane } from './quadratic-program';

/** A constraint as the subproblem sees it: divided by `slope`, it is a distance. */
export interface Condition {
  /** Its place among the constraints. */
  readonly index: number;
  readonly model: Model;
  readonly slope: number;
  readonly isEquality: boolean;
  /** It says nothing that the others do not, so it counts only where violations are summed. */
  readonly isRedundant: boolean;
}

/** Gradients that differ by less than this angle are parallel. */
const PARALLEL = 1e-6;
const MANY_EQUALITIES = 40;

/**
 * The constraints that have a slope. Two opposite inequalities become the equality that they state.
 * Finding the redundant ones among many takes long, so those are then as in the `earlier` list.
 */
export function conditionsOf(
  { constraints, inequalities }: Models,
  earlier?: readonly Condition[],
): Condition[] {
  const conditions = constraints
    .map((model, index) => ({
      index,
      model,
      slope: norm(model.gradient),
      isEquality: index >= inequalities,
      isRedundant: false,
    }))
    .filter(({ slope }) => slope > 0 && slope < Infinity);

  const gapOf = ({ model, slope }: Condition) => model.value / slope;
  const byGap = conditions
    .filter(({ isEquality }) => !isEquality)
    .sort((a, b) => Math.abs(gapOf(a)) - Math.abs(gapOf(b)));
  byGap.forEach((first, k) => {
    const rounding = 1e-15 + PARALLEL * Math.abs(gapOf(first));
    for (const second of byGap.slice(k + 1, k + 20)) {
      if (
        first.isEquality ||
        second.isEquality ||
        Math.abs(gapOf(first) + gapOf(second)) > rounding
      )
        continue;
      const cosine =
        inner(first.model.gradient, second.model.gradient) / first.slope / second.slope;
      if (1 + cosine < PARALLEL ** 2) first.isEquality = second.isEquality = true;
    }
  });

  const equalities = conditions.filter(({ isEquality }) => isEquality);
  if (earlier && equalities.length > MANY_EQUALITIES) {
    const redundant = new Set(earlier.filter((it) => it.isRedundant).map(({ index }) => index));
    for (const condition of equalities) condition.isRedundant = redundant.has(condition.index);
    return conditions;
  }
  const basis: Float64Array[] = [];
  for (const condition of equalities) {
    const rest = condition.model.gradient.map((entry) => entry / condition.slope);
    for (const unit of basis) {
      const overlap = inner(rest, unit);
      if (overlap !== 0) addScaled(rest, -overlap, unit);
    }
    const length = norm(rest);
    if (length < PARALLEL) condition.isRedundant = true;
    else basis.push(rest.map((entry) => entry / length));
  }
  return conditions;
}

export function missOf({ isEquality }: Condition, level: number): number {
  return isEquality ? Math.abs(level) : Math.max(level, 0);
}

export function planeOf({ model, slope, isEquality }: Condition): Plane {
  const normal = model.gradient.slice();
  scale(normal, 1 / slope);
  return { normal, level: model.value / slope, isEquality };
}
