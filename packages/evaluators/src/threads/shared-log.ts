// A worker writes each evaluation of a lease into shared memory, where the coordinator reads it.
// So the run's totals stay live, and nothing is lost with a thread that has to be abandoned.
import { vector, type ConstraintScales, type Point } from '@globalts/core';
import {
  FAILED,
  intoUnitBox,
  isFeasible,
  LONGEST_LEASE,
  type Fault,
  type Reading,
  type Recorder,
} from '@globalts/core/runtime';

const Counter = { begun: 0, ended: 1, watched: 2, halted: 3 } as const;
const HEADER_BYTES = 16;
/** The point is followed by the lists of a record, each after its length. */
const Column = { value: 0, isRecord: 1, objective: 2, violation: 3, point: 4 } as const;
const LISTS = 4;
/** Stands for an output that a record lacks. */
const ABSENT = -1.7e308;
const UNWATCHED = 2 ** 31 - 1;

export interface Rejection {
  readonly step: number;
  readonly point: Point;
  readonly reason: string;
}

/** What both sides must know of a row. */
export interface LogLayout {
  readonly dimension: number;
  /** The most numbers in the lists of one record. */
  readonly width: number;
  /** Those of the first answer. A record keeps no others. */
  readonly outputs: readonly string[];
}

const rowLengthOf = ({ dimension, width }: LogLayout) => Column.point + dimension + LISTS + width;

class SharedLog {
  protected readonly counters: Int32Array;
  protected readonly rows: Float64Array;
  protected readonly rowLength: number;

  constructor(
    readonly buffer: SharedArrayBuffer,
    readonly layout: LogLayout,
  ) {
    this.counters = new Int32Array(buffer, 0, HEADER_BYTES / Int32Array.BYTES_PER_ELEMENT);
    this.rows = new Float64Array(buffer, HEADER_BYTES);
    this.rowLength = rowLengthOf(layout);
  }

  halt(): void {
    Atomics.store(this.counters, Counter.halted, 1);
  }
}

/** The worker's side. Its evaluations are made one after the other. */
export class LogWriter extends SharedLog implements Recorder {
  job = 0;
  scales: ConstraintScales = { tolerances: 0 };
  fault: Fault | undefined = undefined;
  readonly rejections: Rejection[] = [];
  private firstStep = 0;

  constructor(
    buffer: SharedArrayBuffer,
    layout: LogLayout,
    private readonly haltValue: number,
  ) {
    super(buffer, layout);
  }

  get isHalted(): boolean {
    return Atomics.load(this.counters, Counter.halted) !== 0;
  }

  /** `firstStep` is the number of evaluations that the job has made before this lease. */
  open(job: number, scales: ConstraintScales, firstStep: number): void {
    [this.job, this.scales, this.firstStep] = [job, scales, firstStep];
  }

  begin(point: Point): number {
    const { counters } = this;
    const row = counters[Counter.begun];
    const offset = row * this.rowLength + Column.point;
    for (let i = 0; i < point.length; i++) this.rows[offset + i] = point[i];
    Atomics.store(counters, Counter.begun, row + 1);
    if (row + 1 === Atomics.load(counters, Counter.watched))
      Atomics.notify(counters, Counter.watched);
    return this.firstStep + row;
  }

  record(step: number, _point: Point, reading: Reading): void {
    const { rows, layout } = this;
    const row = step - this.firstStep;
    const offset = row * this.rowLength;
    const isNumber = typeof reading === 'number';
    rows[offset + Column.value] = isNumber ? reading : reading.value;
    rows[offset + Column.isRecord] = isNumber ? 0 : 1;
    if (!isNumber) {
      const { objective, violation, inequalities, equalities, residuals, outputs } = reading;
      rows[offset + Column.objective] = objective;
      rows[offset + Column.violation] = violation;
      const named = Object.keys(outputs).length > 0 ? layout.outputs : [];
      let next = offset + Column.point + layout.dimension;
      for (const list of [
        inequalities,
        equalities,
        residuals,
        named.map((name) => (Object.hasOwn(outputs, name) ? outputs[name] : ABSENT)),
      ]) {
        rows[next++] = list.length;
        for (const number of list) rows[next++] = number;
      }
    }
    Atomics.store(this.counters, Counter.ended, row + 1);
    if (rows[offset + Column.value] <= this.haltValue && (isNumber || isFeasible(reading)))
      this.halt();
  }

  reject(step: number, point: Point, reason: string): void {
    this.rejections.push({ step, point: point.slice(), reason });
  }

  fail(fault: Fault): void {
    this.fault ??= fault;
    this.halt();
  }
}

/** The coordinator's side. */
export class LogReader extends SharedLog {
  private readonly point: number[];
  private lease: { recorder: Recorder; readings: Reading[] } | undefined = undefined;
  private position = 0;
  /** The recorder's step for the row at `position`, if that has been announced. */
  private step: number | undefined = undefined;

  constructor(layout: LogLayout) {
    const rowBytes = rowLengthOf(layout) * Float64Array.BYTES_PER_ELEMENT;
    super(new SharedArrayBuffer(HEADER_BYTES + LONGEST_LEASE * rowBytes), layout);
    this.point = vector(layout.dimension);
  }

  get begun(): number {
    return Atomics.load(this.counters, Counter.begun);
  }

  /** Starts an empty log, whose rows go to the recorder and onto `readings`. The worker must be idle. */
  open(recorder: Recorder, readings: Reading[]): void {
    this.lease = { recorder, readings };
    this.position = 0;
    this.step = undefined;
    this.counters[Counter.begun] = this.counters[Counter.ended] = 0;
    this.counters[Counter.watched] = UNWATCHED;
  }

  /** Ends the lease. The worker must be idle or dead. */
  close(): void {
    this.collect();
    this.lease = undefined;
    Atomics.notify(this.counters, Counter.watched);
  }

  /** After a crash: marks the evaluation that was under way as failed, and returns its point. */
  failOpenEvaluation(recorder: Recorder): Point | undefined {
    if (this.step === undefined) return undefined;
    recorder.record(this.step, this.point, FAILED);
    this.step = undefined;
    return this.point;
  }

  /** Hands on the new rows. */
  collect(): void {
    const { lease, rows, point, begun } = this;
    if (!lease) return;
    const ended = Atomics.load(this.counters, Counter.ended);
    for (; this.position < begun; this.position++) {
      const offset = this.position * this.rowLength;
      for (let i = 0; i < point.length; i++) point[i] = rows[offset + Column.point + i];
      this.step ??= lease.recorder.begin(point);
      if (this.position === ended) return;

      const reading = this.readingAt(offset);
      lease.recorder.record(this.step, point, reading);
      lease.readings.push(reading);
      this.step = undefined;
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

  private readingAt(offset: number): Reading {
    const { rows, layout } = this;
    const value = rows[offset + Column.value];
    if (!rows[offset + Column.isRecord]) return value;
    let next = offset + Column.point + layout.dimension;
    const list = () => {
      const numbers = vector(rows[next++]);
      for (let i = 0; i < numbers.length; i++) numbers[i] = rows[next++];
      return numbers;
    };
    return {
      point: intoUnitBox(this.point),
      value,
      objective: rows[offset + Column.objective],
      violation: rows[offset + Column.violation],
      inequalities: list(),
      equalities: list(),
      residuals: list(),
      outputs: Object.fromEntries(
        list().flatMap((output, i) => (output === ABSENT ? [] : [[layout.outputs[i], output]])),
      ),
    };
  }
}
