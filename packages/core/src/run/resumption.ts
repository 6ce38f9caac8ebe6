import { isFeasible } from '../evaluation/evaluation';
import {
  readerSetupOf,
  recordReader,
  type OutcomeReader,
  type RecordReader,
} from '../evaluation/reader';
import { widthOf, type Shape } from '../evaluation/shape';
import type { Journal } from '../evaluation/stages/journal';
import { Replay } from '../evaluation/stages/replay';
import type { Minimum, StopReason } from '../result';
import type { Scheduler } from '../scheduling/scheduler';
import type { Totals } from '../scheduling/totals';
import { budgetOf, stopValue, type RunSetup } from './setup';
import { withEarlier, withRecords, type Placed, type Tally } from './tally';

interface Parts {
  readonly totals: Totals;
  readonly scheduler: Scheduler;
  readonly reader: OutcomeReader;
}

/** Without news of the minima, a summary only keeps the time, in case the run is killed. */
const [SUMMARY_MS, IDLE_SUMMARY_MS] = [5000, 60_000];
const INTERIM_MINIMA = 100;

/** Ends that say nothing about whether the run followed its journal. */
export const EARLY_ENDS = [
  'aborted',
  'error',
  'maxSeconds',
  'outage',
  'target',
  'stallEvaluations',
];

/**
 * A run's dealings with its journal. Every record counts, as an evaluation and as a candidate for
 * the best point, whether or not the optimizer asks for it again.
 */
export class Resumption {
  readonly replay: Replay;
  private readonly recorded: Tally;
  private summarized = { revision: -1, time: -Infinity, isCalibrated: false };
  private isConcluded = false;
  private readonly startTime = performance.now();

  constructor(
    private readonly journal: Journal,
    private readonly setup: RunSetup,
    private readonly parts: Parts,
  ) {
    const { totals, scheduler } = parts;
    const { records } = journal;
    const budget = budgetOf(setup);
    this.recorded = withRecords({ evaluations: 0, failures: 0 }, records, this.recordReader());
    totals.evaluations += records.probes.length;
    totals.credit -= records.probes.length;
    this.replay = new Replay(records, this.recorded.evaluations - records.probes.length, {
      onLost: () => totals.refund(1),
      hasRoomBeside: (unused) => totals.evaluations + unused <= budget,
      onBudgetSpent: () => scheduler.stop('maxEvaluations'),
      onDivergence: () => this.diverge(),
    });
    if (this.isOverBudget) {
      journal.warn(
        `The journal already holds ${this.recorded.evaluations} evaluations, more than the budget of ${budget}. None is added.`,
      );
    }
  }

  /** A point that has succeeded. */
  get provenPoint(): readonly number[] | undefined {
    return this.recorded.best?.x;
  }

  remember<T>(key: string, compute: () => T): T {
    const { memos, sink } = this.journal;
    if (memos.has(key)) return memos.get(key) as T;
    const data = compute();
    this.parts.totals.haltIfFails(() => sink.addMemo({ memo: key, data }));
    return data;
  }

  flush(): void {
    this.parts.totals.haltIfFails(() => this.journal.sink.flush());
  }

  /** Lets a report on the running journal show the best minima. */
  keepSummary(revision: number, minima: () => readonly Minimum[]): void {
    const { summarized } = this;
    const time = performance.now();
    // Without the tolerances a report would misjudge every point, so they are written at once.
    const isCalibrated =
      this.parts.totals.adaptedTolerances(this.setup.problem.limits) !== undefined;
    const isDue =
      isCalibrated !== summarized.isCalibrated ||
      time - summarized.time >= (revision === summarized.revision ? IDLE_SUMMARY_MS : SUMMARY_MS);
    if (!isDue || !this.hasNewRecords) return;
    this.summarized = { revision, time, isCalibrated };
    this.summarize(minima().slice(0, INTERIM_MINIMA));
  }

  /** From now on the records that were not asked for count too. */
  conclude(stopReason: StopReason): void {
    this.isConcluded = true;
    if (!EARLY_ENDS.includes(stopReason) && !this.isOverBudget) this.replay.conclude();
  }

  recordEnd(stopReason: StopReason, minima: readonly Minimum[], result: object | undefined): void {
    this.summarize(minima, stopReason, result);
    this.flush();
  }

  /** The records are only gone through once the run is over: there may be millions. */
  addUnused(tally: Tally, onSuccess?: (evaluation: Placed) => void): Tally {
    if (!this.isConcluded) return tally;
    const { records } = this.journal;
    const read = this.recordReader();
    const earlier = () => records.probes.map((index) => records.at(index));
    return withRecords(
      this.setup.isStudy ? withEarlier(tally, earlier(), this.setup, read, onSuccess) : tally,
      this.replay.unused(),
      read,
      onSuccess,
    );
  }

  private get hasNewRecords(): boolean {
    return (
      this.parts.totals.evaluations + this.replay.unusedEvaluations > this.recorded.evaluations
    );
  }

  private get isOverBudget(): boolean {
    return this.recorded.evaluations > budgetOf(this.setup);
  }

  private get shape(): Shape | undefined {
    return this.parts.reader.shape ?? this.journal.summary?.shape;
  }

  private recordReader(): RecordReader {
    const setup = { ...readerSetupOf(this.setup.problem), shape: this.shape };
    return recordReader(setup, this.parts.totals.scales);
  }

  private summarize(minima: readonly Minimum[], stopReason?: StopReason, result?: object): void {
    const { problem, terms, maxEvaluations, maxSeconds, stallEvaluations, target, onError } =
      this.setup;
    const { totals } = this.parts;
    const { shape } = this;
    const summary = {
      minima,
      stopReason,
      options: {
        ...{ maxEvaluations, maxSeconds, stallEvaluations },
        target: target && (problem.maximize ? -target : target),
        ...{ onError, timeoutSeconds: terms.timeoutSeconds },
      },
      // A report needs these three in order to read the records as the run does.
      equalityTolerances: totals.adaptedTolerances(problem.limits),
      slacks: totals.scales.slacks,
      shape: shape && widthOf(shape) > 0 ? shape : undefined,
    };
    const { summary: earlier, sink } = this.journal;
    // A run that ended before it had caught up knows less than the journal says.
    const isNews =
      this.hasNewRecords ||
      (this.replay.isExhausted &&
        JSON.stringify(summary) !==
          JSON.stringify({ ...earlier, result: undefined, seconds: undefined }));
    const before =
      earlier?.seconds ?? (earlier?.result as { seconds?: number } | undefined)?.seconds ?? 0;
    const seconds = before + (performance.now() - this.startTime) / 1000;
    if (isNews) totals.haltIfFails(() => sink.addSummary({ ...summary, seconds, result }));
  }

  private diverge(): void {
    this.journal.warn(
      'The optimizer asks for other points than the journal holds, as it may after an update or under another budget. Every record is kept as a known value and as a candidate for the best point.',
    );
    const { best } = this.recorded;
    if (best && isFeasible(best) && best.objective <= stopValue(this.setup))
      this.parts.scheduler.stop('target');
  }
}
