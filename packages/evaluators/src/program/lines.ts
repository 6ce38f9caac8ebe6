import { stripVTControlCharacters } from 'node:util';
import { FailedPoint } from '@globalts/core';
import { after, timedOut } from '@globalts/core/runtime';

/** Of a longer line only the beginning is kept, and it is not read as a value. */
const LONGEST_LINE = 64 * 1024;
/** A line of JSON may hold a million residuals. */
const LONGEST_JSON = 32 * 1024 * 1024;
const STDERR_KEPT = 2000;

/** Cuts a stream of text into its non-empty lines, without colour codes and in bounded memory. */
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
      const line = stripVTControlCharacters(this.unfinished).trim();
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

/** Kills a program that takes too long for an answer. */
export async function withinTime<T>(
  seconds: number | undefined,
  child: { kill(): void; stderr: Tail },
  answer: Promise<T>,
): Promise<T> {
  const deadline = { hasPassed: false };
  const cancel = after(seconds, () => {
    deadline.hasPassed = true;
    child.kill();
  });
  const [settled] = await Promise.allSettled([answer]);
  cancel();
  if (deadline.hasPassed) throw child.stderr.explain(timedOut(seconds));
  if (settled.status === 'rejected') throw settled.reason;
  return settled.value;
}
