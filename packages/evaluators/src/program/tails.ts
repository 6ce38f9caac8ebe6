import { FailedPoint } from '@globalts/core';
import { after, timedOut } from '@globalts/core/runtime';

const KEPT = 2000;

export type StreamName = 'stdout' | 'stderr';

/** The end of what a program printed. Many solvers print their errors on stdout. */
export class Tails {
  private texts = { stderr: '', stdout: '' };

  push(stream: StreamName, text: string): void {
    this.texts[stream] = (this.texts[stream] + text).slice(-KEPT);
  }

  clear(): void {
    this.texts = { stderr: '', stdout: '' };
  }

  /** Control characters are escaped, so that the text cannot act on the user's terminal. */
  explain(reason: string): FailedPoint {
    const ends = Object.entries(this.texts)
      .map(([stream, text]) => ({ stream, text: text.trim() }))
      .filter(
        ({ stream, text }) =>
          text !== '' && !(stream === 'stdout' && reason.includes(JSON.stringify(text))),
      );
    const quoted = ends.map(
      ({ stream, text }) =>
        `The end of its ${stream}: ${JSON.stringify(text.slice(-KEPT / ends.length))}`,
    );
    return new FailedPoint([reason, ...quoted].join(' '));
  }
}

/** Kills a program that takes too long for an answer. */
export async function withinTime<T>(
  seconds: number | undefined,
  child: { kill(): void; tails: Tails },
  answer: Promise<T>,
): Promise<T> {
  const deadline = { hasPassed: false };
  const cancel = after(seconds, () => {
    deadline.hasPassed = true;
    child.kill();
  });
  const [settled] = await Promise.allSettled([answer]);
  cancel();
  if (deadline.hasPassed) throw child.tails.explain(timedOut(seconds));
  if (settled.status === 'rejected') throw settled.reason;
  return settled.value;
}
