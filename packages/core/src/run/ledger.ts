import { vector, type Point } from '../geometry/point';
import type { StopReason } from '../result';

/** What ended a run against its will. */
export interface Fault {
  readonly message: string;
  readonly point?: Point;
  readonly cause?: unknown;
}

/** The best of the evaluations offered: least infeasible, then lowest, then asked for first. */
export class Best {
  readonly point: number[];
  value = Infinity;
  infeasibility = Infinity;
  private job = Infinity;
  private ticket = Infinity;

  constructor(dimension: number) {
    this.point = vector(dimension);
  }

  get exists(): boolean {
    return this.job !== Infinity;
  }

  reaches(target: number): boolean {
    return this.infeasibility === 0 && this.value <= target;
  }

  /** The order is total, so the winner does not depend on when each evaluation arrives. */
  offer(point: Point, value: number, infeasibility: number, job: number, ticket: number): boolean {
    if (infeasibility !== this.infeasibility) {
      if (infeasibility > this.infeasibility) return false;
    } else if (value !== this.value) {
      if (value > this.value) return false;
    } else if (job > this.job || (job === this.job && ticket > this.ticket)) {
      return false;
    }
    for (let i = 0; i < point.length; i++) this.point[i] = point[i];
    this.value = value;
    this.infeasibility = infeasibility;
    this.job = job;
    this.ticket = ticket;
    return true;
  }
}

/** Where the gate writes down the evaluations of one job. */
export interface Account {
  readonly job: number;
  /** Once true, no further evaluation begins. */
  readonly isHalted: boolean;
  /** Announces an evaluation, and returns its ticket. */
  begin(point: Point): number;
  /** `value` is the objective's own, and NaN at a failed point. */
  record(ticket: number, point: Point, value: number, infeasibility: number): void;
  /** The objective was not called after all, so the evaluation is free. */
  spare(ticket: number, infeasibility: number): void;
  fail(fault: Fault): void;
}

/** The run's totals. They are live: work that is still in flight is in them. */
export class Ledger {
  evaluations = 0;
  failures = 0;
  /** The least infeasibility at the points that were spared. */
  nearestMiss = Infinity;
  readonly best: Best;
  haltReason: StopReason | undefined = undefined;
  fault: Fault | undefined = undefined;
  onHalt: () => void = () => undefined;

  /** A feasible value at or below `haltValue` halts the run on the spot. */
  constructor(
    readonly dimension: number,
    readonly haltValue: number,
  ) {
    this.best = new Best(dimension);
  }

  halt(reason: StopReason, fault?: Fault): void {
    this.fault ??= fault;
    if (this.haltReason !== undefined) return;
    this.haltReason = reason;
    this.onHalt();
  }
}

/** A cached evaluation, which the budget pays for once. */
export interface Charge {
  isDue: boolean;
}

export class JobAccount implements Account {
  /** The evaluations that the budget has been charged for this job. */
  charged = 0;
  readonly best: Best;
  /** If set, it gathers the values at feasible points, which a penalty leaves as they are. */
  feasibleValues: Set<number> | undefined = undefined;
  private tickets = 0;
  private calls = 0;
  private refunded: Set<number> | undefined = undefined;
  private shares: Charge[] | undefined = undefined;

  constructor(
    private readonly ledger: Ledger,
    readonly job: number,
  ) {
    this.best = new Best(ledger.dimension);
  }

  get isHalted(): boolean {
    return this.ledger.haltReason !== undefined;
  }

  begin(): number {
    this.calls++;
    this.ledger.evaluations++;
    return this.tickets++;
  }

  record(ticket: number, point: Point, value: number, infeasibility: number): void {
    const { ledger, job } = this;
    if (infeasibility === 0) this.feasibleValues?.add(value);
    const wasRefunded = this.refunded?.delete(ticket);
    if (Number.isNaN(value)) {
      if (!wasRefunded) ledger.failures++;
    } else if (
      this.best.offer(point, value, infeasibility, job, ticket) &&
      ledger.best.offer(point, value, infeasibility, job, ticket) &&
      ledger.best.reaches(ledger.haltValue)
    ) {
      ledger.halt('target');
    }
  }

  spare(ticket: number, infeasibility: number): void {
    if (!this.refunded?.delete(ticket)) this.uncount();
    if (infeasibility < this.ledger.nearestMiss) this.ledger.nearestMiss = infeasibility;
  }

  fail(fault: Fault): void {
    this.ledger.halt('error', fault);
  }

  /** The evaluation was answered without a call of its own. */
  refund(ticket: number): void {
    (this.refunded ??= new Set()).add(ticket);
    this.uncount();
  }

  /** With a cache the job pays for the points that it uses, not for the calls that it makes. */
  share(charge: Charge): void {
    (this.shares ??= []).push(charge);
  }

  /** Returns what the budget is to be charged for the lease that has just ended. */
  settle(): number {
    let due = this.shares ? 0 : this.calls - this.charged;
    for (const share of this.shares?.splice(0) ?? []) {
      if (share.isDue) due++;
      share.isDue = false;
    }
    this.charged += due;
    return due;
  }

  private uncount(): void {
    this.calls--;
    this.ledger.evaluations--;
  }
}
