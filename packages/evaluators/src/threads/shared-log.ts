import { vector, type Point } from '@globalts/core';
import { LONGEST_LEASE, type Account, type Fault } from '@globalts/core/runtime';

// A worker writes each evaluation of a lease into shared memory, where the coordinator reads it.
// So the run's totals stay live, and nothing is lost with a thread that has to be abandoned.

const Counter = { begun: 0, ended: 1, watched: 2, halted: 3, answered: 4 } as const;
const HEADER_BYTES = 24;
/** Answers are numbered by step, the other columns by evaluation. */
const Column = { answer: 0, value: 1, infeasibility: 2, wasSpared: 3, point: 4 } as const;
const UNWATCHED = 2 ** 31 - 1;

class SharedLog {
  protected readonly counters: Int32Array;
  protected readonly rows: Float64Array;
  protected readonly rowLength: number;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.counters = new Int32Array(buffer, 0, HEADER_BYTES / Int32Array.BYTES_PER_ELEMENT);
    this.rows = new Float64Array(buffer, HEADER_BYTES);
    this.rowLength = this.rows.length / LONGEST_LEASE;
  }
}

/** The worker's side. Its evaluations are made one after the other. */
export class LogWriter extends SharedLog implements Account {
  job = 0;
  fault: Fault | undefined = undefined;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly haltValue: number,
  ) {
    super(buffer);
  }

  get isHalted(): boolean {
    return Atomics.load(this.counters, Counter.halted) !== 0;
  }

  begin(point: Point): number {
    const { counters } = this;
    const ticket = counters[Counter.begun];
    const offset = ticket * this.rowLength + Column.point;
    for (let i = 0; i < point.length; i++) this.rows[offset + i] = point[i];
    Atomics.store(counters, Counter.begun, ticket + 1);
    if (ticket + 1 === Atomics.load(counters, Counter.watched))
      Atomics.notify(counters, Counter.watched);
    return ticket;
  }

  record(ticket: number, _point: Point, value: number, infeasibility: number): void {
    this.end(ticket, value, infeasibility, 0);
    if (infeasibility === 0 && value <= this.haltValue) this.halt();
  }

  spare(ticket: number, infeasibility: number): void {
    this.end(ticket, NaN, infeasibility, 1);
  }

  /** Keeps what the algorithm is told, and passes it on. */
  addAnswer(answer: number): number {
    this.rows[this.counters[Counter.answered]++ * this.rowLength + Column.answer] = answer;
    return answer;
  }

  fail(fault: Fault): void {
    this.fault ??= fault;
    this.halt();
  }

  private end(ticket: number, value: number, infeasibility: number, wasSpared: number): void {
    const row = ticket * this.rowLength;
    this.rows[row + Column.value] = value;
    this.rows[row + Column.infeasibility] = infeasibility;
    this.rows[row + Column.wasSpared] = wasSpared;
    Atomics.store(this.counters, Counter.ended, ticket + 1);
  }

  private halt(): void {
    Atomics.store(this.counters, Counter.halted, 1);
  }
}

/** The coordinator's side. */
export class LogReader extends SharedLog {
  private readonly point: number[];
  private account: Account | undefined = undefined;
  private position = 0;
  /** The account's ticket for the row at `position`, if that has been announced. */
  private ticket: number | undefined = undefined;

  constructor(dimension: number) {
    const rowBytes = (Column.point + dimension) * Float64Array.BYTES_PER_ELEMENT;
    super(new SharedArrayBuffer(HEADER_BYTES + LONGEST_LEASE * rowBytes));
    this.point = vector(dimension);
  }

  get begun(): number {
    return Atomics.load(this.counters, Counter.begun);
  }

  /** Starts an empty log for a lease. The worker must be idle. */
  open(account: Account): void {
    this.account = account;
    this.position = 0;
    this.ticket = undefined;
    this.counters[Counter.begun] =
      this.counters[Counter.ended] =
      this.counters[Counter.answered] =
        0;
    this.counters[Counter.watched] = UNWATCHED;
  }

  /** Ends the lease, and appends its answers to the given ones. The worker must be idle or dead. */
  close(answers: number[]): void {
    this.collect();
    const count = Atomics.load(this.counters, Counter.answered);
    for (let step = 0; step < count; step++)
      answers.push(this.rows[step * this.rowLength + Column.answer]);
    this.account = undefined;
    Atomics.notify(this.counters, Counter.watched);
  }

  /** After a crash: marks the evaluation that was under way as failed, and returns its point. */
  failOpenEvaluation(account: Account): Point | undefined {
    if (this.ticket === undefined) return undefined;
    account.record(this.ticket, this.point, NaN, 0);
    this.ticket = undefined;
    return this.point;
  }

  /** Copies the new rows into the account. */
  collect(): void {
    const { account, rows, point } = this;
    if (!account) return;
    const { begun } = this;
    const ended = Atomics.load(this.counters, Counter.ended);
    for (; this.position < begun; this.position++) {
      const row = this.position * this.rowLength;
      for (let i = 0; i < point.length; i++) point[i] = rows[row + Column.point + i];
      this.ticket ??= account.begin(point);
      if (this.position === ended) return;

      if (rows[row + Column.wasSpared])
        account.spare(this.ticket, rows[row + Column.infeasibility]);
      else
        account.record(
          this.ticket,
          point,
          rows[row + Column.value],
          rows[row + Column.infeasibility],
        );
      this.ticket = undefined;
    }
  }

  /** Calls `alarm` when `count` evaluations have begun, or the log is closed. */
  watch(count: number, alarm: () => void): void {
    const { counters } = this;
    if (Atomics.exchange(counters, Counter.watched, count) === count) return;
    // Waiting first and looking afterwards leaves no gap in which the notice could be missed.
    const waiter = Atomics.waitAsync(counters, Counter.watched, count);
    if (waiter.async) void waiter.value.then(alarm);
    if (this.begun >= count) queueMicrotask(alarm);
  }

  halt(): void {
    Atomics.store(this.counters, Counter.halted, 1);
  }
}
