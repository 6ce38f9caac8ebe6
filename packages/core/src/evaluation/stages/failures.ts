import type { Measure, Outcome } from '../../interfaces';
import { messageOf, quote } from '../../messages';
import { describePoint, type Space } from '../../problem/variables';
import { isPromise } from '../../promises';
import { recordFailure, type JournalSink } from './journal';
import type { Source, Stage } from './source';

/** Thrown by an evaluator for a point that gave no value. The run goes on, whatever `onError` says. */
export class FailedPoint extends Error {
  override readonly name = 'FailedPoint';
}

/** Thrown by an evaluator that cannot go on. The run ends, whatever `onError` says. */
export class EvaluatorError extends Error {
  override readonly name = 'EvaluatorError';
}

/** The point will get no answer, since the run is ending. It is neither an evaluation nor a failure. */
export class GivenUp extends EvaluatorError {}

export function failureMessage(
  x: readonly number[],
  space: Pick<Space, 'variables'>,
  reason: string,
): string {
  return `The point ${describePoint(x, space)} failed: ${reason}`;
}

export type FailureListener = (x: readonly number[], error: unknown) => void;

/** Turns the errors that only cost their own point into NaN, and journals them with their reason. */
export function tolerating(
  onError: 'stop' | 'skip',
  sink: JournalSink | undefined,
  onFailure?: FailureListener,
): Stage {
  return (source) => (x, recorder, step) => {
    const [point, startTime] = [x.slice(), performance.now()];
    const tolerate = (error: unknown) => {
      const isFailedPoint = error instanceof FailedPoint;
      if (!isFailedPoint && (onError === 'stop' || error instanceof EvaluatorError)) throw error;
      onFailure?.(point, error);
      if (sink) recordFailure(sink, point, messageOf(error), recorder, step, startTime);
      return NaN;
    };
    try {
      const outcome = source(x, recorder, step);
      return isPromise(outcome) ? outcome.then(undefined, tolerate) : outcome;
    } catch (error) {
      return tolerate(error);
    }
  };
}

/** How many of the first points must all break, or else all give no value, to end the run. */
const FIRST_BROKEN = 10;
const FIRST_VALUELESS = 20;

/**
 * Ends a run whose first points all fail, which says more about the setup than about the points.
 * They count in the order asked, since failures tend to arrive long before successes.
 */
export function givingUpEarly(countsNaN: boolean): Stage {
  let asked = 0;
  let broken = 0;
  let valueless = 0;
  const watch = async (call: () => ReturnType<Source>) => {
    const rank = ++asked;
    const noteFailure = (reason: string, isBroken: boolean) => {
      if (rank <= FIRST_BROKEN && isBroken) broken++;
      if (rank <= FIRST_VALUELESS) valueless++;
      if (broken === FIRST_BROKEN || valueless === FIRST_VALUELESS) {
        const count = broken === FIRST_BROKEN ? broken : valueless;
        throw new EvaluatorError(
          `The first ${count} points all failed, so the run was stopped. The last: ${reason}`,
        );
      }
    };
    let outcome;
    try {
      outcome = await call();
    } catch (error) {
      if (error instanceof FailedPoint) noteFailure(error.message, true);
      throw error;
    }
    if (!countsNaN) return outcome;
    const value = typeof outcome === 'number' ? outcome : (outcome.value ?? 0);
    if (!(value < Infinity)) noteFailure(`the value was ${quote(value)}.`, false);
    return outcome;
  };
  return (source) => (x, recorder, step) =>
    asked < FIRST_VALUELESS ? watch(() => source(x, recorder, step)) : source(x, recorder, step);
}

/** The longest delay that a timer accepts. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Calls `expire` after a time that may be any positive number, and returns a function that cancels it. */
export function after(seconds: number | undefined, expire: () => void): () => void {
  if (seconds === undefined || 1000 * seconds > LONGEST_TIMER_MS) return () => undefined;
  const timer = setTimeout(expire, 1000 * seconds);
  return () => clearTimeout(timer);
}

export function timedOut(seconds: number | undefined): string {
  return `it gave no value within timeoutSeconds (${seconds ?? Infinity}).`;
}

/** Fails a point whose promise takes too long. The work behind the promise cannot be ended. */
export function withTimeout(measure: Measure, seconds: number | undefined): Measure {
  if (seconds === undefined) return measure;
  return (x) => {
    const outcome = measure(x);
    if (!isPromise(outcome)) return outcome;
    return new Promise<Outcome>((resolve, reject) => {
      const cancel = after(seconds, () => reject(new FailedPoint(timedOut(seconds))));
      Promise.resolve(outcome).finally(cancel).then(resolve, reject);
    });
  };
}
