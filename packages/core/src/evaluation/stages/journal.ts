import type { Outcome } from '../../interfaces';
import { messageOf } from '../../messages';
import { andThen } from '../../promises';
import type { Minimum } from '../../result';
import { faultIn } from '../outcome';
import type { Recorder } from '../recorder';
import type { Shape } from '../shape';
import { keyOf, type Stage } from './source';

/**
 * The job of an evaluation that the budget paid for and the optimizer did not ask for: one from before
 * a study's restart, or a probe for an outage in an earlier release.
 */
export const PROBE_JOB = -1;

export interface JournalRecord {
  /** The point, as `keyOf` writes it. */
  readonly key: string;
  readonly outcome: Outcome;
  /** The job that asked for it, and its place among that job's evaluations. */
  readonly job: number;
  readonly step: number;
  /** Why the point failed, if it did not simply give NaN. */
  readonly reason?: string;
  /** When it began, in milliseconds since 1970, and how many it took. Only a parallel run keeps it. */
  readonly time?: readonly number[];
  /** Whether its failure was later put down to an outage. */
  readonly isLost?: boolean;
}

/** A journal's records, which may be too many to hold in memory. */
export interface Records extends Iterable<JournalRecord> {
  readonly length: number;
  /** The indices of those that no optimizer asked for. */
  readonly probes: readonly number[];
  at(index: number): JournalRecord;
  /** The index of the earliest free record of a point: of this job, or else of any. */
  find(key: string, job: number, isFree: (index: number) => boolean): number | undefined;
}

type Points = readonly (readonly number[])[];

/** Corrects earlier records: failures that an outage caused, or answers that may belong to other points. */
export type Revision = { readonly lost: Points } | { readonly withdrawn: Points };

/** What a module has computed, for `run.remember`. */
export interface Memo {
  readonly memo: string;
  readonly data: unknown;
}

/** A lease that the scheduler committed. Only unordered runs record these. */
export interface Commit {
  readonly job: number;
  readonly isDone: boolean;
}

/** The options that may change when a run is resumed. The target has the user's sign. */
export interface SessionOptions {
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  readonly stallEvaluations?: number;
  readonly target?: number;
  readonly onError?: 'stop' | 'skip';
  readonly timeoutSeconds?: number;
}

/** What a reader of the journal cannot tell from the evaluations. */
export interface Summary {
  readonly minima: readonly Minimum[];
  /** Absent while the run goes on. */
  readonly stopReason?: string;
  readonly options?: SessionOptions;
  /** The time of all sessions so far. */
  readonly seconds?: number;
  readonly equalityTolerances?: readonly number[];
  readonly slacks?: readonly number[];
  /** At the end: the result, without its long lists. */
  readonly result?: object;
  /** That of the answer that was asked for first, which need not be the first in the file. */
  readonly shape?: Shape;
}

/** Its methods throw if the file cannot be written. */
export interface JournalSink {
  /** `milliseconds` is what the evaluation took, and so what losing the record would cost. */
  addRecord(record: JournalRecord, milliseconds: number): void;
  addCommit(commit: Commit): void;
  addRevision(revision: Revision): void;
  addMemo(memo: Memo): void;
  addSummary(summary: Summary): void;
  flush(): void;
}

/** A journal that is open for a run, with what it held when it was opened. */
export interface Journal {
  readonly records: Records;
  readonly memos: ReadonlyMap<string, unknown>;
  readonly commits: readonly Commit[];
  readonly summary: Summary | undefined;
  /** Every `maxEvaluations` under which the run has gone on. */
  readonly budgets: readonly number[];
  readonly sink: JournalSink;
  readonly warn: (message: string) => void;
}

const LONGEST_REASON = 2500;
/** For a quicker evaluation the time would say more about the run than about the objective. */
const SHORTEST_TIMED_MS = 2;

function timeSince(startTime: number, milliseconds: number): JournalRecord['time'] {
  if (milliseconds < SHORTEST_TIMED_MS) return undefined;
  return [performance.timeOrigin + startTime, milliseconds].map(
    (time) => Math.round(10 * time) / 10,
  );
}

/** Writes every outcome to the journal before the algorithm learns of it. */
export function recording(sink: JournalSink): Stage {
  return (source) => (x, recorder, step) => {
    const key = keyOf(x);
    const { job } = recorder;
    const startTime = performance.now();
    return andThen(source(x, recorder, step), (outcome) => {
      // The gate refuses anything else, and a resumed run should get the chance to do better.
      if (faultIn(outcome) !== undefined) return outcome;
      const cost = performance.now() - startTime;
      write(sink, { key, outcome, job, step, time: timeSince(startTime, cost) }, cost, recorder);
      return outcome;
    });
  };
}

export function recordFailure(
  sink: JournalSink,
  x: readonly number[],
  reason: string,
  recorder: Recorder,
  step: number,
  startTime?: number,
): void {
  const time =
    startTime === undefined ? undefined : timeSince(startTime, performance.now() - startTime);
  const record = { key: keyOf(x), outcome: NaN, job: recorder.job, step, time };
  write(sink, { ...record, reason: reason.slice(0, LONGEST_REASON) }, Infinity, recorder);
}

function write(sink: JournalSink, record: JournalRecord, cost: number, recorder: Recorder): void {
  try {
    sink.addRecord(record, cost);
  } catch (cause) {
    recorder.fail({ message: messageOf(cause), cause });
  }
}
