import type { Outcome } from '../../interfaces';
import { isRecord } from '../../problem/variables';

/** JSON has no NaN, Infinity or -0, so those are written as text. */
type Encoded = number | 'NaN' | 'Infinity' | '-Infinity' | '-0';

export interface EncodedOutcome {
  readonly value?: Encoded;
  readonly inequalities?: readonly Encoded[];
  readonly equalities?: readonly Encoded[];
  readonly residuals?: readonly Encoded[];
  readonly predicted?: readonly Encoded[];
  readonly outputs?: Readonly<Record<string, Encoded>>;
}

const encode = (number: number) =>
  Object.is(number, -0) ? '-0' : Number.isFinite(number) ? number : (String(number) as Encoded);
const isEncoded = (value: unknown) =>
  typeof value === 'number' ||
  value === 'NaN' ||
  value === 'Infinity' ||
  value === '-Infinity' ||
  value === '-0';
const areEncoded = (list: unknown): list is Encoded[] =>
  Array.isArray(list) && list.every(isEncoded);

const mapValues = <T, U>(fields: Readonly<Record<string, T>>, map: (value: T) => U) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, map(value)]));

export function encodeOutcome(outcome: Outcome): EncodedOutcome {
  if (typeof outcome === 'number') return { value: encode(outcome) };
  const { value, inequalities, equalities, residuals, predicted, outputs } = outcome;
  return {
    ...(value !== undefined && { value: encode(value) }),
    inequalities: inequalities.map(encode),
    equalities: equalities.map(encode),
    ...(residuals && { residuals: residuals.map(encode) }),
    ...(predicted && { predicted: predicted.map(encode) }),
    ...(outputs && { outputs: mapValues(outputs, encode) }),
  };
}

/** Nothing if the fields hold no outcome. */
export function decodeOutcome({
  value,
  inequalities,
  equalities,
  residuals,
  predicted,
  outputs,
}: Readonly<Record<string, unknown>>): Outcome | undefined {
  if (inequalities === undefined) return isEncoded(value) ? Number(value) : undefined;
  if (
    !areEncoded(inequalities) ||
    !areEncoded(equalities) ||
    (value !== undefined && !isEncoded(value)) ||
    (residuals !== undefined && !areEncoded(residuals)) ||
    (predicted !== undefined && !areEncoded(predicted)) ||
    (outputs !== undefined && !(isRecord(outputs) && areEncoded(Object.values(outputs))))
  )
    return undefined;
  return {
    ...(value !== undefined && { value: Number(value) }),
    inequalities: inequalities.map(Number),
    equalities: equalities.map(Number),
    ...(residuals && { residuals: residuals.map(Number) }),
    ...(predicted && { predicted: predicted.map(Number) }),
    ...(outputs && { outputs: mapValues(outputs, Number) }),
  };
}
