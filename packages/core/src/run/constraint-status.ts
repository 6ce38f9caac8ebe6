import type { Evaluation } from '../evaluation/evaluation';
import { limitsInForce, type NamedLimit } from '../problem/limits';
import type { ConstraintStatus } from '../result';

/** An inequality is active within this share of its typical size from its limit. */
const ACTIVE_SHARE = 1e-4;

export interface StatusSetup {
  readonly limits: readonly NamedLimit[];
  /** One for each equality. */
  readonly tolerances: readonly number[];
  readonly slacks: readonly number[] | undefined;
  /** The inequalities at some other points, which show their sizes. */
  readonly elsewhere: readonly (readonly number[])[];
}

/** Each constraint at an evaluation, in the user's terms: those without a name first. */
export function constraintsAt(
  { inequalities, equalities, outputs }: Evaluation,
  { limits: stated, tolerances, slacks, elsewhere }: StatusSetup,
): ConstraintStatus[] {
  const limits = limitsInForce(stated, outputs);
  const ofInequality = (i: number) => {
    const sizes = elsewhere.map((levels) => Math.abs(levels[i])).filter(Number.isFinite);
    const size = sizes.sort((a, b) => a - b).at(sizes.length >> 1) ?? 0;
    const satisfied = inequalities[i] <= (slacks?.[i] ?? 0);
    return { satisfied, active: satisfied && -inequalities[i] <= ACTIVE_SHARE * size };
  };
  const ofEquality = (i: number) => {
    const satisfied = Math.abs(equalities[i]) <= tolerances[i];
    return { satisfied, active: satisfied };
  };
  const count = (field: keyof NamedLimit) => limits.filter((limit) => field in limit).length;
  let nextInequality = inequalities.length - count('min') - count('max');
  let nextEquality = equalities.length - count('equals');

  const unnamed = [
    ...inequalities
      .slice(0, nextInequality)
      .map((value, i) => ({ name: `inequalities[${i}]`, value, max: 0, ...ofInequality(i) })),
    ...equalities
      .slice(0, nextEquality)
      .map((value, i) => ({ name: `equalities[${i}]`, value, equals: 0, ...ofEquality(i) })),
  ];
  const named = limits.map(({ name, min, max, equals }): ConstraintStatus => {
    const value = outputs[name];
    if (equals !== undefined) return { name, value, equals, ...ofEquality(nextEquality++) };
    const ends = [min, max].flatMap((end) =>
      end === undefined ? [] : ofInequality(nextInequality++),
    );
    return {
      name,
      value,
      ...(min !== undefined && { min }),
      ...(max !== undefined && { max }),
      satisfied: ends.every(({ satisfied }) => satisfied),
      active: ends.some(({ active }) => active),
    };
  });
  return [...unnamed, ...named];
}
