import type { Progress } from '@globalts/core';
import { count, duration, rounded } from '@globalts/report';
import { intercept } from './streams';

export interface ProgressDisplay {
  readonly show: (progress: Progress<unknown>) => void;
  close(): void;
}

type Output = NodeJS.WritableStream & { readonly isTTY?: boolean; readonly columns?: number };

const ERASE_LINE = '\r\x1b[K';
const [NARROWEST_BAR, WIDEST_BAR] = [6, 30];
/** A log gets its first line after the shorter time. The gaps then double, up to the longer. */
const [FIRST_LINE_SECONDS, LONGEST_GAP_SECONDS] = [5, 600];

export function displayProgress(output: Output): ProgressDisplay {
  return output.isTTY && process.env.TERM !== 'dumb' ? asBar(output) : asLines(output);
}

/** One line that is redrawn in place, and makes way for whatever else is written. */
function asBar(output: Output): ProgressDisplay {
  const forecast = new Forecast();
  const draw = output.write.bind(output);
  let line: 'empty' | 'bar' | 'foreign' = 'empty';
  const erase = () => line === 'bar' && draw(ERASE_LINE);
  const restore = intercept(output, (write, ...chunk) => {
    const text = String(chunk[0]);
    if (text !== '') {
      erase();
      line = text.endsWith('\n') ? 'empty' : 'foreign';
    }
    return write(...chunk);
  });
  return {
    show(progress) {
      const words = describe(progress, forecast.secondsLeft(progress));
      if (line === 'foreign') return;
      // A line that wraps could not be erased.
      const width = (output.columns || 80) - 1;
      draw(ERASE_LINE + (bar(progress, width - words.length - 1) + words).slice(0, width));
      line = 'bar';
    },
    close() {
      erase();
      restore();
    },
  };
}

function asLines(output: Output): ProgressDisplay {
  const forecast = new Forecast();
  let due = FIRST_LINE_SECONDS;
  return {
    show(progress) {
      const { seconds } = progress;
      const left = forecast.secondsLeft(progress);
      if (seconds < due) return;
      due = seconds + Math.min(seconds, LONGEST_GAP_SECONDS);
      output.write(`after ${duration(seconds)}: ${describe(progress, left)}\n`);
    },
    close: () => undefined,
  };
}

function bar(
  { evaluations, seconds, maxEvaluations, maxSeconds }: Progress<unknown>,
  room: number,
) {
  if ((maxEvaluations ?? maxSeconds) === undefined || room < NARROWEST_BAR) return '';
  const share = Math.max(
    evaluations / (maxEvaluations ?? Infinity),
    seconds / (maxSeconds ?? Infinity),
  );
  const width = Math.min(room, WIDEST_BAR);
  return `${'█'.repeat(Math.min(share, 1) * width).padEnd(width, '░')} `;
}

function describe(progress: Progress<unknown>, secondsLeft: number): string {
  const { evaluations, maxEvaluations, best, minima, failures, front } = progress;
  return [
    `${count(evaluations)}${maxEvaluations ? `/${count(maxEvaluations)}` : ''} evals`,
    ...(front === undefined
      ? [
          best && `best ${rounded(best.value)}${best.feasible ? '' : ' (infeasible)'}`,
          `${count(minima)} ${minima === 1 ? 'minimum' : 'minima'}`,
        ]
      : [`${count(front)} on the front`]),
    `${count(failures)} failed`,
    secondsLeft < Infinity && `${duration(secondsLeft)} left`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Goes by the pace of the later part of the run, so that replaying a journal does not flatter it. */
class Forecast {
  private older = { evaluations: 0, seconds: 0 };
  private newer = this.older;

  /** Infinity if there is no limit, or no pace yet. */
  secondsLeft(now: Progress<unknown>): number {
    const { evaluations, seconds, maxEvaluations = Infinity, maxSeconds = Infinity } = now;
    if (seconds >= 2 * this.newer.seconds && evaluations > this.newer.evaluations)
      [this.older, this.newer] = [this.newer, now];
    const pace = (evaluations - this.older.evaluations) / (seconds - this.older.seconds);
    const untilSpent = pace > 0 ? (maxEvaluations - evaluations) / pace : Infinity;
    return Math.max(0, Math.min(untilSpent, maxSeconds - seconds));
  }
}
