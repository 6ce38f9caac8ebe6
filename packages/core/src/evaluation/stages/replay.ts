import { nextTurn } from '../../scheduling/event-loop';
import { isPaid } from '../outcome';
import { GivenUp } from './failures';
import type { JournalRecord, Records } from './journal';
import { keyOf, type Stage } from './source';

export interface ReplayTerms {
  /** Whether the budget has room for a new evaluation, if this many recorded ones count too. */
  readonly hasRoomBeside: (unusedEvaluations: number) => boolean;
  readonly onBudgetSpent: () => void;
  /** Called once, when the run is seen to take another path than the recorded one. */
  readonly onDivergence: () => void;
  /** Called for a failure that was later refunded. */
  readonly onLost: () => void;
}

/**
 * Answers from a journal's records. They are looked up by point, not by position, so they stay
 * useful whatever order the workers wrote them in, and when the algorithm has changed.
 */
export class Replay {
  private readonly isUsed: Uint8Array;
  private left: number;
  private byPlace: Map<string, number> | undefined = undefined;
  private hasDiverged = false;

  /** Of the records, the optimizer asked for all but the probes, and the budget paid for `unusedEvaluations`. */
  constructor(
    private readonly records: Records,
    public unusedEvaluations: number,
    private readonly terms: ReplayTerms,
  ) {
    this.isUsed = new Uint8Array(records.length);
    this.left = records.length - records.probes.length;
    for (const index of records.probes) this.isUsed[index] = 1;
  }

  get isExhausted(): boolean {
    return this.left === 0;
  }

  *unused(): Generator<JournalRecord> {
    for (const index of this.unusedIndices()) yield this.records.at(index);
  }

  readonly stage: Stage = (source) => (x, recorder, step) => {
    if (this.isExhausted) return source(x, recorder, step);
    const record = this.take(keyOf(x), recorder.job);
    if (record) return record.outcome;

    this.checkForDivergence(recorder.job, step);
    if (this.terms.hasRoomBeside(this.unusedEvaluations)) return source(x, recorder, step);
    this.terms.onBudgetSpent();
    throw new GivenUp();
  };

  /** Call it when the optimizer is done: records that it never asked for mean another path. */
  conclude(): void {
    if (!this.isExhausted) this.diverge();
  }

  private *unusedIndices(): Generator<number> {
    for (let index = this.isUsed.indexOf(0); index >= 0; index = this.isUsed.indexOf(0, index + 1))
      yield index;
  }

  private take(key: string, job: number): JournalRecord | undefined {
    // A noisy objective gave each job its own value.
    const index = this.records.find(key, job, (candidate) => this.isUsed[candidate] === 0);
    if (index === undefined) return undefined;
    const record = this.records.at(index);
    this.isUsed[index] = 1;
    this.left--;
    if (record.isLost) this.terms.onLost();
    else if (isPaid(record.outcome)) this.unusedEvaluations--;
    return record;
  }

  /** A point may be missing because it was in flight. Then no other was recorded in its place. */
  private checkForDivergence(job: number, step: number): void {
    if (this.hasDiverged) return;
    if (!this.byPlace) {
      this.byPlace = new Map();
      for (const index of this.unusedIndices()) {
        // What was in flight lies near the first record that is missed.
        if (this.byPlace.size === 100_000) break;
        const record = this.records.at(index);
        this.byPlace.set(`${record.job}/${record.step}`, index);
      }
    }
    const displaced = this.byPlace.get(`${job}/${step}`);
    if (displaced === undefined) return;
    // Under a larger budget a batch can be split differently, so its other parts may yet ask for it.
    void nextTurn().then(() => {
      if (!this.isUsed[displaced]) this.diverge();
    });
  }

  private diverge(): void {
    if (this.hasDiverged) return;
    this.hasDiverged = true;
    this.terms.onDivergence();
  }
}
