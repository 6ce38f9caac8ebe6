import type { EvaluationTerms, Evaluator, Outcome } from '../../interfaces';
import type { Problem } from '../../problem/problem';
import { isRecord } from '../../problem/variables';
import { andThen, isPromise } from '../../promises';
import { measureOf } from '../measure';
import { isPaid, toOutcome } from '../outcome';
import { caching } from './cache';
import type { CircuitBreaker } from './circuit-breaker';
import { givingUpEarly, tolerating, withTimeout, type FailureListener } from './failures';
import { recording, type JournalSink } from './journal';
import type { Replay } from './replay';
import type { Source, Stage } from './source';

export interface StageSetup {
  readonly problem: Problem;
  readonly terms: EvaluationTerms;
  /** Absent if the objective is called right here. */
  readonly evaluator?: Pick<Evaluator, 'evaluate'>;
  readonly onError: 'stop' | 'skip';
  readonly onFailure?: FailureListener;
  readonly cache?: boolean;
  readonly replay?: Replay;
  readonly sink?: JournalSink;
  readonly breaker?: CircuitBreaker;
  /** Whether failures at the first points would say nothing about the setup. */
  readonly isProven: boolean;
  /** Is told of each call and answer. */
  readonly onActivity?: () => void;
}

/**
 * The way from the gate to the evaluator. A run has only the stages that it needs, so for a plain
 * inline run this is the objective and nothing more.
 */
export function sourceFor(setup: StageSetup): Source {
  const { problem, terms, evaluator, onError, replay, sink, breaker, onActivity } = setup;
  const mayCrash = evaluator !== undefined || terms.timeoutSeconds !== undefined;
  const mayBreakDown = mayCrash || onError === 'skip';
  const stages: (Stage | false | undefined)[] = [
    setup.cache && caching,
    replay?.stage,
    mayBreakDown && tolerating(onError, sink, setup.onFailure),
    sink && recording(sink),
    mayBreakDown && breaker?.stage,
    mayCrash && !setup.isProven && givingUpEarly(problem.program !== undefined),
    onActivity && announcing(onActivity),
  ];
  return stages.reduceRight((inner, stage) => (stage ? stage(inner) : inner), evaluating(setup));
}

function announcing(onActivity: () => void): Stage {
  return (source) =>
    (...request) => {
      const outcome = source(...request);
      onActivity();
      if (isPromise(outcome)) outcome.then(onActivity, onActivity);
      return outcome;
    };
}

function evaluating({ problem, terms, evaluator }: StageSetup): Source {
  const measure = withTimeout(measureOf(problem, terms), terms.timeoutSeconds);
  // An evaluator that computes the objective itself may return what an objective would.
  const tidy = (answer: Outcome) =>
    terms.sparesObjective && isSpared(answer) ? answer : toOutcome(answer);
  return evaluator ? (x) => andThen(evaluator.evaluate(x, measure), tidy) : measure;
}

function isSpared(answer: Outcome): boolean {
  return (
    isRecord(answer) &&
    !isPaid(answer) &&
    Object.keys(answer).sort().join() === 'equalities,inequalities'
  );
}
