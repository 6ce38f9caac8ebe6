import { FailedPoint } from '@globalts/core';
import { commaHint, quote, readNumber } from '@globalts/core/runtime';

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

export function unreadable(line: string | undefined): string {
  return line === undefined
    ? 'the program printed nothing.'
    : `the program printed ${quote(line)}, which is not a number.${commaHint(line)}`;
}
