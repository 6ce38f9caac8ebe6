import type { EvaluationTerms, Evaluator, Outcome } from '../../interfaces';
import { messageOf } from '../../messages';
import type { Problem } from '../../problem/problem';
import { isRecord } from '../../problem/variables';
import { andThen } from '../../promises';
import type { Logger } from '../../result';
import { measureOf } from '../measure';
import { isPaid, toOutcome } from '../outcome';
import { FailedPoint, failureMessage, givingUpEarly, tolerating, withTimeout } from './failures';
import { recordFailure, recording, type JournalSink } from './journal';
import type { Source } from './source';

export interface LiveSetup {
  readonly problem: Problem;
  readonly terms: EvaluationTerms;
  /** Absent if the objective is called right here. */
  readonly evaluator?: Pick<Evaluator, 'evaluate'>;
  readonly onError: 'stop' | 'skip';
  readonly logger?: Logger;
  readonly onBreakdown?: (reason: string) => void;
}

export function mayBreakDown({ evaluator, terms, onError }: LiveSetup): boolean {
  return evaluator !== undefined || terms.timeoutSeconds !== undefined || onError === 'skip';
}

/** The source of new evaluations. For a plain inline run it is the objective and nothing more. */
export function liveSource(
  { problem, terms, evaluator, onError, logger, onBreakdown }: LiveSetup,
  sink: JournalSink | undefined,
  isProven: boolean,
  guard?: (source: Source) => Source,
): Source {
  const measure = withTimeout(measureOf(problem, terms), terms.timeoutSeconds);
  // An evaluator that computes the objective itself may return what an objective would.
  const tidy = (answer: Outcome) =>
    terms.sparesObjective && isSpared(answer) ? answer : toOutcome(answer);
  let source: Source = evaluator ? (x) => andThen(evaluator.evaluate(x, measure), tidy) : measure;
  const mayBreak = evaluator !== undefined || terms.timeoutSeconds !== undefined;
  if (mayBreak && !isProven) source = givingUpEarly(source, problem.program !== undefined);
  if (guard) source = guard(source);
  if (sink) source = recording(source, sink);
  if (!mayBreak && onError === 'stop') return source;
  return tolerating(source, onError, (x, error, recorder, step, startTime) => {
    const reason = messageOf(error);
    logger?.[error instanceof FailedPoint ? 'warn' : 'debug'](failureMessage(x, problem, reason));
    onBreakdown?.(reason);
    if (sink) recordFailure(sink, x, reason, recorder, step, startTime);
  });
}

function isSpared(answer: Outcome): boolean {
  return (
    isRecord(answer) &&
    !isPaid(answer) &&
    Object.keys(answer).sort().join() === 'equalities,inequalities'
  );
}
