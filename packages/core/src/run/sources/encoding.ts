import type { Outcome } from '../../interfaces';

/** JSON has no NaN, Infinity or -0, so those are written as text. */
type Encoded = number | 'NaN' | 'Infinity' | '-Infinity' | '-0';

export interface EncodedOutcome {
  readonly value?: Encoded;
  readonly inequalities?: readonly Encoded[];
  readonly equalities?: readonly Encoded[];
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

export function encodeOutcome(outcome: Outcome): EncodedOutcome {
  if (typeof outcome === 'number') return { value: encode(outcome) };
  const { value, inequalities, equalities } = outcome;
  return {
    ...(value !== undefined && { value: encode(value) }),
    inequalities: inequalities.map(encode),
    equalities: equalities.map(encode),
  };
}

/** Nothing if the fields hold no outcome. */
export function decodeOutcome({
  value,
  inequalities,
  equalities,
}: Readonly<Record<string, unknown>>): Outcome | undefined {
  if (inequalities === undefined) return isEncoded(value) ? Number(value) : undefined;
  if (
    !areEncoded(inequalities) ||
    !areEncoded(equalities) ||
    (value !== undefined && !isEncoded(value))
  )
    return undefined;
  return {
    ...(value !== undefined && { value: Number(value) }),
    inequalities: inequalities.map(Number),
    equalities: equalities.map(Number),
  };
}
