import { isFeasible } from '../evaluation/evaluation';
import type { Journal, SessionOptions, Summary } from '../evaluation/stages/journal';
import { Replay } from '../evaluation/stages/replay';
import { messageOf } from '../messages';
import type { Minimum, StopReason } from '../result';
import { CommitOrder } from '../scheduling/commit-order';
import type { Totals } from '../scheduling/totals';
import { withRecords, type RecordReader, type Standing } from './standing';

export interface ResumptionSetup {
  readonly totals: Totals;
  /** Reads records as the run does at its beginning, or at its end. */
  readonly recordReader: (isOver: boolean) => RecordReader;
  /** What a report needs in order to read them so too. */
  readonly judgement: () => Pick<Summary, 'equalityTolerances' | 'slacks' | 'shape'>;
  readonly budget: number;
  readonly target: number;
  readonly options: SessionOptions;
  readonly stop: (reason: StopReason) => void;
}

const SUMMARY_MS = 5000;
const INTERIM_MINIMA = 100;

/** Ends that say nothing about whether the run followed its journal. */
export const EARLY_ENDS = ['aborted', 'error', 'maxSeconds', 'outage', 'target'];

/**
 * A run's dealings with its journal. Every record counts, as an evaluation and as a candidate for
 * the best point, whether or not the optimizer asks for it again.
 */
export class Resumption {
  readonly replay: Replay;
  private readonly recorded: Standing;
  private summarized = { revision: -1, time: -Infinity, isCalibrated: false };
  private isConcluded = false;

  constructor(
    private readonly journal: Journal,
    private readonly setup: ResumptionSetup,
  ) {
    const { totals, budget, stop } = setup;
    this.recorded = withRecords(
      { evaluations: 0, failures: 0 },
      journal.records,
      setup.recordReader(false),
    );
    const { probes } = journal.records;
    totals.addProbes(probes.length);
    this.replay = new Replay(journal.records, this.recorded.evaluations - probes.length, probes, {
      onLost: () => totals.forgive(1),
      hasRoomBeside: (unused) => totals.evaluations + unused <= budget,
      onBudgetSpent: () => stop('maxEvaluations'),
      onDivergence: () => this.diverge(),
    });
    if (this.isOverBudget) {
      journal.warn(
        `The journal already holds ${this.recorded.evaluations} evaluations, more than the budget of ${budget}. None is added.`,
      );
    }
  }

  get recordedProbes(): number {
    return this.journal.records.probes.length;
  }

  get wasInterrupted(): boolean {
    const reason = this.journal.summary?.stopReason;
    return reason === undefined || (reason !== 'target' && EARLY_ENDS.includes(reason));
  }

  /** A point that has succeeded. */
  get provenPoint(): readonly number[] | undefined {
    return this.recorded.best?.x;
  }

  commitOrder(): CommitOrder {
    return new CommitOrder(this.journal.commits, (commit) =>
      this.write(() => this.journal.sink.addCommit(commit)),
    );
  }

  remember<T>(key: string, compute: () => T): T {
    const { memos, sink } = this.journal;
    if (memos.has(key)) return memos.get(key) as T;
    const data = compute();
    this.write(() => sink.addMemo({ memo: key, data }));
    return data;
  }

  flush(): void {
    this.write(() => this.journal.sink.flush());
  }

  /** Lets a report on the running journal show the best minima. */
  keepSummary(revision: number, minima: () => readonly Minimum[]): void {
    const { summarized } = this;
    const time = performance.now();
    // Without the tolerances a report would misjudge every point, so they are written at once.
    const isCalibrated = this.setup.judgement().equalityTolerances !== undefined;
    const isDue =
      isCalibrated !== summarized.isCalibrated ||
      (revision !== summarized.revision && time - summarized.time >= SUMMARY_MS);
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
  addUnused(standing: Standing): Standing {
    return this.isConcluded
      ? withRecords(standing, this.replay.unused(), this.setup.recordReader(true))
      : standing;
  }

  private get hasNewRecords(): boolean {
    return (
      this.setup.totals.evaluations + this.replay.unusedEvaluations > this.recorded.evaluations
    );
  }

  private get isOverBudget(): boolean {
    return this.recorded.evaluations > this.setup.budget;
  }

  private summarize(minima: readonly Minimum[], stopReason?: StopReason, result?: object): void {
    const summary = {
      minima,
      stopReason,
      options: this.setup.options,
      ...this.setup.judgement(),
    };
    const { summary: earlier, sink } = this.journal;
    // A run that ended before it had caught up knows less than the journal says.
    const isNews =
      this.hasNewRecords ||
      (this.replay.isExhausted &&
        JSON.stringify(summary) !== JSON.stringify({ ...earlier, result: undefined }));
    if (isNews) this.write(() => sink.addSummary({ ...summary, result }));
  }

  private diverge(): void {
    this.journal.warn(
      'The optimizer asks for other points than the journal holds, as it may after an update or under another budget. Every record is kept as a known value and as a candidate for the best point.',
    );
    const { best } = this.recorded;
    if (best && isFeasible(best) && best.objective <= this.setup.target) this.setup.stop('target');
  }

  private write(action: () => void): void {
    try {
      action();
    } catch (cause) {
      this.setup.totals.halt('error', { message: messageOf(cause), cause });
    }
  }
}
