import { Best } from '../evaluation/best';
import { FAILED, toEvaluation, type Evaluation, type Reading } from '../evaluation/evaluation';
import { NoiseSigns } from '../evaluation/noise-signs';
import type { Charge, Fault, Recorder } from '../evaluation/recorder';
import { intoUnitBox, type Point } from '../geometry/point';
import type { ConstraintScales } from '../interfaces';
import type { Totals } from './totals';

/** Enters one job's evaluations in the run's totals, and works out what the budget owes for them. */
export class JobRecorder implements Recorder {
  /** The evaluations that the budget has been charged for this job. */
  charged = 0;
  readonly best: Best;
  private readonly noiseSigns: NoiseSigns;
  /** The next step for those, and the later ones that have arrived before it. */
  private nextObserved = 0;
  private early: Map<number, [Point, number]> | undefined = undefined;
  private steps = 0;
  private calls = 0;
  private refunded: Set<number> | undefined = undefined;
  private shares: Charge[] | undefined = undefined;
  /** What the history gets at the next commit, by step. */
  private readonly uncommitted: Map<number, Evaluation> | undefined;

  constructor(
    private readonly totals: Totals,
    readonly job: number,
    readonly scales: ConstraintScales,
  ) {
    this.best = new Best(totals.dimension);
    this.noiseSigns = new NoiseSigns(totals.committedBest.sample);
    this.uncommitted = totals.history && new Map();
  }

  get isHalted(): boolean {
    return this.totals.haltReason !== undefined;
  }

  begin(): number {
    this.calls++;
    this.totals.evaluations++;
    this.totals.begun++;
    this.totals.underWay++;
    return this.steps++;
  }

  record(step: number, point: Point, reading: Reading): void {
    const { totals, job } = this;
    const wasRefunded = this.refunded?.delete(step);
    if (!wasRefunded) totals.underWay--;
    const isNumber = typeof reading === 'number';
    const objective = isNumber ? reading : reading.objective;
    if (this.uncommitted) this.remember(step, toEvaluation(reading, intoUnitBox(point)));

    this.observe(step, point, objective);

    if (objective < FAILED) {
      totals.successes++;
      if (!isNumber) totals.noteLevels(reading, job, step);
      const isBest =
        this.best.offer(point, reading, job, step) && totals.best.offer(point, reading, job, step);
      if (isBest && totals.best.reaches(totals.haltValue)) totals.halt('target');
    } else if (isNumber || objective === FAILED) {
      if (!wasRefunded) totals.failures++;
    } else {
      // The objective was spared, so the evaluation is free.
      if (!wasRefunded) this.uncount();
      totals.nearestMiss = Math.min(totals.nearestMiss, reading.violation);
    }
  }

  reject(step: number, point: Point, reason: string): void {
    this.totals.noteRejection({ job: this.job, step, point: point.slice(), reason });
  }

  fail(fault: Fault): void {
    this.totals.halt('error', fault);
  }

  refund(step: number): void {
    if (this.refunded?.has(step)) return;
    (this.refunded ??= new Set()).add(step);
    this.totals.underWay--;
    this.uncount();
  }

  share(charge: Charge): void {
    (this.shares ??= []).push(charge);
  }

  /** Makes the lease that has just ended known to the modules. Returns what the budget owes for it. */
  commit(): number {
    const { totals, uncommitted } = this;
    this.best.offerTo(totals.committedBest);
    this.noiseSigns.moveTo(totals.noiseSigns);
    if (uncommitted) {
      for (const [, evaluation] of [...uncommitted].sort(([a], [b]) => a - b)) {
        totals.history?.add(evaluation);
        totals.offerToFront(evaluation);
      }
      uncommitted.clear();
      totals.uncommitted.delete(uncommitted);
    }

    let due = this.shares ? 0 : this.calls - this.charged;
    for (const share of this.shares?.splice(0) ?? []) {
      if (share.isDue) due++;
      share.isDue = false;
    }
    this.charged += due;
    return due;
  }

  private observe(step: number, point: Point, objective: number): void {
    if (step !== this.nextObserved) {
      (this.early ??= new Map()).set(step, [point.slice(), objective]);
      return;
    }
    this.noiseSigns.observe(this.nextObserved++, point, objective);
    for (let next; (next = this.early?.get(this.nextObserved));) {
      this.early?.delete(this.nextObserved);
      this.noiseSigns.observe(this.nextObserved++, ...next);
    }
  }

  private remember(step: number, evaluation: Evaluation): void {
    const { uncommitted, totals } = this;
    uncommitted?.set(step, evaluation);
    if (uncommitted && totals.front) totals.uncommitted.add(uncommitted);
    // With long lists of residuals, one lease can bring more than the history holds.
    else if (evaluation.residuals.length > 0)
      uncommitted?.delete(step - (totals.history?.roomFor(evaluation) ?? 0));
  }

  private uncount(): void {
    this.calls--;
    this.totals.evaluations--;
  }
}
