import type { ConstrainedOutcome } from '../interfaces';
import { quote } from '../messages';

/** The counts and names in the first answer of a run. */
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

/** How an answer differs from the first, in words; nothing if it does not. Outputs that are not `needed` may come and go. */
export function changeOfShape(
  first: Shape,
  outcome: ConstrainedOutcome,
  needed: readonly string[],
): string | undefined {
  const now = shapeOfOutcome(outcome);
  for (const kind of ['residuals', 'inequalities', 'equalities'] as const) {
    if (now[kind] !== first[kind])
      return `its answer has ${now[kind]} ${kind}, but the first answer had ${first[kind]}.`;
  }
  const lost = needed.find((name) =>
    name === 'value' ? !now.hasValue : !now.outputs.includes(name),
  );
  if (lost === undefined) return undefined;
  return `its answer has no ${lost === 'value' ? 'value' : `number named ${quote(lost)}`}, but the first answer had.`;
}
