import { FailedPoint, type Outcome } from '@globalts/core';
import { commaHint, quote, readNumber, type Program } from '@globalts/core/runtime';

/** Of a longer line only the beginning is kept, and it is not read as a value. */
const LONGEST_LINE = 64 * 1024;
const STDERR_KEPT = 2000;

/** Cuts a stream of text into its non-empty lines, in bounded memory. */
export class LineSplitter {
  private unfinished = '';

  constructor(private readonly onLine: (line: string) => void) {}

  push(text: string): void {
    // A lone CR ends a line too: progress meters use it.
    const lines = (this.unfinished + text).split(/[\r\n]/);
    this.unfinished = (lines.pop() ?? '').slice(0, LONGEST_LINE + 1);
    for (const line of lines)
      if (line.trim() !== '')
        this.onLine(line.length > LONGEST_LINE ? `${line.slice(0, 80)}…` : line.trim());
  }

  end(): void {
    this.push('\n');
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

/** A line holds the value, then the inequalities, then the equalities: between blanks, or as a JSON array. */
export function readOutcome(
  line: string,
  { inequalities, equalities }: Program,
): Outcome | undefined {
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
  const expected =
    inequalities + equalities === 0
      ? 'a number'
      : `the value, ${inequalities} inequalities and ${equalities} equalities`;
  return `the program printed ${quote(line)}, which is not ${expected}.${commaHint(line)}`;
}
