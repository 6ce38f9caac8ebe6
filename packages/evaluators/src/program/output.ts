import { FailedPoint, type Outcome } from '@globalts/core';
import {
  commaHint,
  faultIn,
  isRecord,
  quote,
  readNumber,
  toOutcome,
  type Program,
} from '@globalts/core/runtime';

/** Of a longer line only the beginning is kept, and it is not read as a value. */
const LONGEST_LINE = 64 * 1024;
/** A line of JSON may hold a million residuals. */
const LONGEST_JSON = 32 * 1024 * 1024;
const STDERR_KEPT = 2000;

/** Cuts a stream of text into its non-empty lines, in bounded memory. */
export class LineSplitter {
  private unfinished = '';
  private limit = LONGEST_LINE;

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    // A lone CR ends a line too: progress meters use it.
    const lines = text.split(/[\r\n]/);
    const rest = lines.pop() ?? '';
    for (const piece of lines) {
      this.append(piece);
      const line = this.unfinished.trim();
      if (line !== '') this.onLine(this.isTooLong ? `${line.slice(0, 80)}…` : line);
      [this.unfinished, this.limit] = ['', LONGEST_LINE];
    }
    this.append(rest);
  }

  end(): void {
    this.push('\n');
  }

  private get isTooLong(): boolean {
    return this.unfinished.length > this.limit;
  }

  private append(piece: string): void {
    if (this.unfinished === '' && piece.trimStart().startsWith('{')) this.limit = LONGEST_JSON;
    if (!this.isTooLong) this.unfinished += piece;
  }
}

/** The end of what a program wrote to stderr. */
export class Tail {
  private text = '';

  push(text: string): void {
    this.text = (this.text + text).slice(-STDERR_KEPT);
  }

  clear(): void {
    this.text = '';
  }

  /** Control characters are escaped, so that the text cannot act on the user's terminal. */
  explain(reason: string): FailedPoint {
    const text = this.text.trim();
    return new FailedPoint(
      text === '' ? reason : `${reason} The end of its stderr: ${JSON.stringify(text)}`,
    );
  }
}

/** A number as C, Fortran, Java, Python or R prints it. */
export function readValue(word: string): number | undefined {
  if (/^[+-]?(nan(\(\w*\))?|na)$/i.test(word)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  // Fortran drops the letter from an exponent of three digits.
  return readNumber(word.replace(/^([+-]?\d*\.\d+)([+-]\d{3})$/, '$1e$2'));
}

/** JSON has no word for these. Python prints them bare, and JavaScript prints null. */
const NOT_FINITE = /("(?:[^"\\]|\\.)*")|-?\b(?:NaN|Infinity)\b/g;

/** An answer as an objective would return it, in JSON. */
function readObject(line: string): Outcome | undefined {
  let answer: unknown;
  try {
    answer = JSON.parse(
      line.replace(NOT_FINITE, (word, text?: string) => text ?? `"${word}"`),
      function (this: unknown, key, value: unknown) {
        // Any other field that is null may be a text that is absent.
        if (value === null) return key === 'value' || Array.isArray(this) ? NaN : value;
        return typeof value === 'string' && /^-?(NaN|Infinity)$/.test(value)
          ? Number(value)
          : value;
      },
    );
  } catch {
    return undefined;
  }
  const outcome = toOutcome(answer);
  const isEmpty =
    isRecord(outcome) &&
    outcome.value === undefined &&
    outcome.residuals === undefined &&
    Object.keys(outcome.outputs ?? {}).length === 0;
  return isEmpty || faultIn(outcome) !== undefined ? undefined : outcome;
}

/**
 * A line is a JSON object, or else holds the value, then the inequalities, then the equalities:
 * between blanks, or as a JSON array.
 */
export function readOutcome(
  line: string,
  { inequalities, equalities }: Program,
): Outcome | undefined {
  if (line.startsWith('{')) return readObject(line);
  if (inequalities + equalities === 0) return readValue(line);
  const numbers = line
    .replace(/^\[(.*)\]$/, '$1')
    .trim()
    .split(/\s*[,;]\s*|\s+/)
    .map(readValue);
  // A program that has failed need not make up its constraints.
  if (numbers.length === 1 && Number.isNaN(numbers[0])) return NaN;
  if (
    numbers.length !== 1 + inequalities + equalities ||
    !numbers.every((number) => number !== undefined)
  )
    return undefined;
  return {
    value: numbers[0],
    inequalities: numbers.slice(1, 1 + inequalities),
    equalities: numbers.slice(1 + inequalities),
  };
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
