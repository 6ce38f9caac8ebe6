import type { Evaluator } from '../../interfaces';
import { messageOf } from '../../messages';
import type { Logger } from '../../result';
import type { Domain } from '../domain';
import type { Problem } from '../problem';
import { FailedPoint, failureMessage, givingUpEarly, tolerating, withTimeout } from './failures';
import { recordFailure, recording, type JournalSink } from './journal';
import type { Source } from './source';

export interface LiveSetup {
  readonly domain: Domain;
  readonly problem: Problem;
  /** Absent if the objective is called right here. */
  readonly evaluator?: Pick<Evaluator, 'evaluate'>;
  readonly onError: 'stop' | 'skip';
  readonly timeoutSeconds?: number;
  readonly logger?: Logger;
}

/** The source of new evaluations. For a plain inline run it is the objective and nothing more. */
export function liveSource(
  { domain, problem, evaluator, onError, timeoutSeconds, logger }: LiveSetup,
  sink: JournalSink | undefined,
  isProven: boolean,
): Source {
  const measure = withTimeout(problem.measure, timeoutSeconds);
  let source: Source = evaluator ? (x) => evaluator.evaluate(x, measure) : (x) => measure(x);
  const mayBreak = evaluator !== undefined || timeoutSeconds !== undefined;
  if (mayBreak && !isProven) source = givingUpEarly(source, problem.isProgram === true);
  if (sink) source = recording(source, sink, problem.feasibility !== undefined);
  if (!mayBreak && onError === 'stop') return source;
  return tolerating(source, onError, (x, error, account, step) => {
    const reason = messageOf(error);
    logger?.[error instanceof FailedPoint ? 'warn' : 'debug'](failureMessage(x, domain, reason));
    if (sink) recordFailure(sink, x, reason, account, step);
  });
}
