import type { ConstrainedOutcome } from '../interfaces';
import { quote } from '../messages';

/** The counts and names that every answer of a run must have. */
export interface Shape {
  readonly hasValue: boolean;
  readonly inequalities: number;
  readonly equalities: number;
  readonly residuals: number;
  readonly outputs: readonly string[];
}

export function shapeOfOutcome(outcome: ConstrainedOutcome): Shape {
  const { value, inequalities, equalities, residuals = [], outputs = {} } = outcome;
  return {
    hasValue: value !== undefined || residuals.length > 0,
    inequalities: inequalities.length,
    equalities: equalities.length,
    residuals: residuals.length,
    outputs: Object.keys(outputs),
  };
}

/** How many numbers an answer has beside its value. */
export function widthOf({ inequalities, equalities, residuals, outputs }: Shape): number {
  return inequalities + equalities + residuals + outputs.length;
}

/** How an answer differs from the first, in words; nothing if it does not. */
export function changeOfShape(first: Shape, outcome: ConstrainedOutcome): string | undefined {
  const now = shapeOfOutcome(outcome);
  for (const kind of ['residuals', 'inequalities', 'equalities'] as const) {
    if (now[kind] !== first[kind])
      return `its answer has ${now[kind]} ${kind}, but the first answer had ${first[kind]}.`;
  }
  const lost = first.outputs.find((name) => !Object.hasOwn(outcome.outputs ?? {}, name));
  if (lost !== undefined)
    return `its answer has no number named ${quote(lost)}, but the first answer had.`;
  if (now.outputs.length > first.outputs.length) {
    const added = now.outputs.find((name) => !first.outputs.includes(name));
    return `its answer has the output ${quote(added)}, but the first answer had not.`;
  }
  if (first.hasValue === now.hasValue) return undefined;
  return first.hasValue
    ? 'its answer has no value, but the first answer had.'
    : 'its answer has a value, but the first answer had not.';
}
