// Single lines, as programs print them.
import type { Outcome } from '@globalts/core';
import {
  commaHint,
  faultIn,
  isRecord,
  quote,
  readNumber,
  toOutcome,
  type Program,
} from '@globalts/core/runtime';

/** How NumPy, PyTorch and the like dress a number or a list. */
const WRAPPER =
  /\b(?:(?:np|numpy|jnp)\.\w+|array|Array|tensor|Decimal)\('?([^()']*?)'?(?:,\s*(?:dtype|device)=[^()]*)?\)/g;
/** R begins each line with the index of its first number. */
const R_INDEX = /^\[\d+\]\s+(?=\S)/;

const PLAIN = /^[+-]?\d+(\.\d*)?([eE][+-]?\d+)?$/;
const LONGEST_NUMBER = 1000;

/** A number as C, Fortran, Java, Python or R prints it. */
export function readValue(text: string): number | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  if (PLAIN.test(text)) return Number(text);
  const word = text.replace(WRAPPER, '$1');
  if (/^[+-]?(nan(\(\w*\))?|na)$/i.test(word)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  // Fortran drops the letter from an exponent of three digits.
  return readNumber(word.replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, '$1e$2'));
}

/** Nothing unless the line holds only numbers: between blanks or commas, in brackets or not. */
export function readNumbers(line: string): number[] | undefined {
  if (line.startsWith('{')) return undefined;
  // Each expression begins only where a run of marks does, or a long run would take quadratic time.
  const bare = line
    .replace(R_INDEX, '')
    .replace(WRAPPER, '$1')
    .replace(/\s+/g, ' ')
    .replace(/(?<=[\d.]) (?=[ED][+-]\d)/gi, '')
    .replace(/^[[( ]+|(?<![\], ])[\], ]+$/g, '');
  const numbers = (/nan\(\w*\)$/i.test(bare) ? bare : bare.replace(/,?\)$/, ''))
    .split(/ ?[,;] ?| /)
    .map(readValue);
  return numbers.every((number) => number !== undefined) ? numbers : undefined;
}

/** As in 1,5, which may be one number or two. */
export const hasDoubtfulCommas = (line: string) => /\d,\d/.test(line) && !/^[[(]|\./.test(line);

/** The value, then the inequalities, then the equalities. */
export function outcomeOf(
  [value, ...levels]: readonly number[],
  { inequalities }: Program,
): Outcome {
  if (levels.length === 0) return value;
  return {
    value,
    inequalities: levels.slice(0, inequalities),
    equalities: levels.slice(inequalities),
  };
}

/** JSON has no word for these. Python prints them bare, and JavaScript prints null. */
const NOT_FINITE = /("(?:[^"\\]|\\.)*")|-?\b(?:NaN|Infinity)\b/g;

export function parseJson(line: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(
      line.replace(NOT_FINITE, (word, text?: string) => text ?? `"${word}"`),
      function (this: unknown, key, value: unknown) {
        // Any other field that is null may be a text that is absent.
        if (value === null) return key === 'value' || Array.isArray(this) ? NaN : value;
        return typeof value === 'string' && /^-?(NaN|Infinity)$/.test(value)
          ? Number(value)
          : value;
      },
    ) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}

/** Nothing unless the fields are an answer as an objective would return it. */
export function answerIn(fields: Record<string, unknown>): Outcome | undefined {
  const outcome = toOutcome(fields);
  const isEmpty =
    isRecord(outcome) &&
    outcome.value === undefined &&
    outcome.residuals === undefined &&
    outcome.predicted === undefined &&
    Object.keys(outcome.outputs ?? {}).length === 0;
  return isEmpty || faultIn(outcome) !== undefined ? undefined : outcome;
}

export function readObject(line: string): Outcome | undefined {
  const fields = parseJson(line);
  return fields && answerIn(fields);
}

export function unreadable(
  line: string | undefined,
  { inequalities, equalities }: Program,
): string {
  if (line === undefined) return 'the program printed nothing.';
  const expected = line.startsWith('{')
    ? 'a JSON object with a value, residuals or outputs that are numbers'
    : inequalities + equalities === 0
      ? 'a number'
      : `the value, ${inequalities} inequalities and ${equalities} equalities`;
  return `the program printed ${quote(line)}, which is not ${expected}.${commaHint(line)}`;
}
