import { nextTurn } from '../../scheduling/event-loop';
import type { JournalRecord } from './journal';
import { isPaid } from '../outcome';
import { keyOf, type ChargingRecorder, type Source } from './source';

export interface ReplayTerms {
  /** Whether the budget has room for a new evaluation, if this many recorded ones count too. */
  readonly hasRoomBeside: (unusedEvaluations: number) => boolean;
  readonly onBudgetSpent: () => void;
  /** Called once, when the run is seen to take another path than the recorded one. */
  readonly onDivergence: () => void;
}

/**
 * Answers from a journal's records. They are looked up by point, not by position, so they stay
 * useful whatever order the workers wrote them in, and when the algorithm has changed.
 */
export class Replay {
  unusedEvaluations = 0;
  /** Usually one record for each point, but a point may have been evaluated again and again. */
  private readonly byPoint = new Map<string, JournalRecord | JournalRecord[]>();
  private byPlace: Map<string, JournalRecord> | undefined = undefined;
  private hasDiverged = false;

  constructor(
    records: readonly JournalRecord[],
    private readonly terms: ReplayTerms,
  ) {
    for (const record of records) {
      const earlier = this.byPoint.get(record.key);
      if (Array.isArray(earlier)) earlier.push(record);
      else this.byPoint.set(record.key, earlier ? [earlier, record] : record);
      if (isPaid(record.outcome)) this.unusedEvaluations++;
    }
  }

  get isExhausted(): boolean {
    return this.byPoint.size === 0;
  }

  unused(): JournalRecord[] {
    return [...this.byPoint.values()].flat();
  }

  before(source: Source<ChargingRecorder>): Source<ChargingRecorder> {
    return (x, recorder, step) => {
      if (this.isExhausted) return source(x, recorder, step);
      const record = this.take(keyOf(x), recorder.job);
      if (record) return record.outcome;

      this.checkForDivergence(recorder.job, step);
      if (this.terms.hasRoomBeside(this.unusedEvaluations)) return source(x, recorder, step);
      recorder.refund(step);
      this.terms.onBudgetSpent();
      return NaN;
    };
  }

  /** Call it when the optimizer is done: records that it never asked for mean another path. */
  conclude(): void {
    if (!this.isExhausted) this.diverge();
  }

  private take(key: string, job: number): JournalRecord | undefined {
    const entry = this.byPoint.get(key);
    if (!entry) return undefined;
    // A noisy objective gave each job its own value.
    const record = Array.isArray(entry)
      ? entry.splice(
          Math.max(
            0,
            entry.findIndex((one) => one.job === job),
          ),
          1,
        )[0]
      : entry;
    if (!Array.isArray(entry) || entry.length === 0) this.byPoint.delete(key);
    if (isPaid(record.outcome)) this.unusedEvaluations--;
    return record;
  }

  /** A point may be missing because it was in flight. Then no other was recorded in its place. */
  private checkForDivergence(job: number, step: number): void {
    if (this.hasDiverged) return;
    this.byPlace ??= new Map(
      this.unused().map((record) => [`${record.job}/${record.step}`, record]),
    );
    const displaced = this.byPlace.get(`${job}/${step}`);
    if (!displaced) return;
    // Under a larger budget a batch can be split differently, so its other parts may yet ask for it.
    void nextTurn().then(() => {
      if (this.byPoint.has(displaced.key)) this.diverge();
    });
  }

  private diverge(): void {
    if (this.hasDiverged) return;
    this.hasDiverged = true;
    this.terms.onDivergence();
  }
}
