import { valueOf, type Reading } from '../evaluation/evaluation';
import type { Gate } from '../evaluation/gate';
import type { Recorder } from '../evaluation/recorder';
import { project, vector, type Box, type Point, type Sample } from '../geometry/point';
import type { Search } from '../interfaces';
import { messageOf, quote } from '../messages';
import { isPromise } from '../promises';
import type { Pacer } from './event-loop';

/** Where a job stands between two leases. It is plain data, so a worker can send it. */
export type JobState<T> =
  | { readonly steps: number; readonly isDone: false; readonly wanted: number }
  | { readonly steps: number; readonly isDone: true; readonly result: T };

/** A piece of work that takes one step for each point that it asks for. */
export interface Job<T> {
  /** A lower bound on the steps begun. It may be read while the job advances. */
  readonly steps: number;
  /** Takes at most `count` further steps. It never rejects. */
  advance(count: number): Promise<JobState<T>>;
  /** Calls `alarm` once `steps` has reached the given number. It may be dropped if `advance` ends first. */
  watch(steps: number, alarm: () => void): void;
}

export interface JobSite {
  readonly gate: Pick<Gate, 'ask'>;
  readonly pacer: Pacer;
  readonly parallelism: number;
}

/** A generator and the terms under which it runs. */
export interface Plan<Returned, T> {
  /** `read` asks for a batch as `yield` does, and returns all that is known of each point. */
  begin(read: (points: readonly Point[]) => Search<Reading[]>): Search<Returned>;
  readonly allowance: number;
  /** Points are projected onto it. The gate sees to the whole box. */
  readonly subBox?: Box;
  /** Asked about each new lowest point. If true, the generator is not resumed. */
  readonly isPointless?: (point: Point, value: number) => boolean;
  /** `returned` is absent if the search was ended for it, and `lowest` if no point succeeded. */
  conclude(returned: Returned | undefined, lowest: Sample | undefined): T;
}

function isBatch(request: Point | readonly Point[]): request is readonly Point[] {
  // Not `request[0]`: V8 would unify the two kinds of array by boxing every point's coordinates.
  return typeof request.at(0) !== 'number';
}

/** Runs a generator in this thread, answering its requests through the gate. */
export class GeneratorJob<Returned, T> implements Job<T> {
  steps = 0;
  private search: Search<Returned> | undefined = undefined;
  private request: Point | readonly Point[] | undefined = undefined;
  private returned: Returned | undefined = undefined;

  /** The answers to the current batch so far, and those of them that are still on their way. */
  private answers = vector(0);
  private pending: Promise<void>[] = [];
  /** The same in full, if the batch was asked for through `read`. */
  private readings: Reading[] | undefined = undefined;

  private isPointless = false;
  private lowestValue = Infinity;
  private readonly lowestPoint = vector(0);
  private watched = Infinity;
  private alarm: (() => void) | undefined = undefined;

  constructor(
    private readonly plan: Plan<Returned, T>,
    private readonly recorder: Recorder,
    private readonly site: JobSite,
  ) {}

  watch(steps: number, alarm: () => void): void {
    this.watched = steps;
    this.alarm = alarm;
  }

  async advance(count: number): Promise<JobState<T>> {
    const first = this.steps;
    const last = Math.min(first + count, this.plan.allowance);
    try {
      if (!this.search) {
        this.search = this.plan.begin((points) => this.read(points));
        if (!(Symbol.iterator in Object(this.search)))
          throw new TypeError('search must be a generator, declared as *search(start, context).');
        this.resume(undefined);
      }
      for (let wait = this.proceed(first, last); wait; wait = this.proceed(first, last)) {
        if (this.steps >= this.watched) {
          this.watched = Infinity;
          this.alarm?.();
        }
        await wait;
      }
      return this.state();
    } catch (cause) {
      this.recorder.fail({ message: `The local optimizer threw: ${messageOf(cause)}`, cause });
      return { steps: this.steps, isDone: false, wanted: 0 };
    }
  }

  /** It yields an ordinary batch, so a search that drives another needs to know no new request. */
  private *read(points: readonly Point[]): Search<Reading[]> {
    const readings: Reading[] = (this.readings = []);
    yield points;
    this.readings = undefined;
    if (readings.length !== points.length)
      throw new TypeError('the points of context.evaluate must reach the run as one batch.');
    return readings;
  }

  /** The hot loop. It goes on synchronously for as long as it can, and returns what to wait for. */
  private proceed(first: number, last: number): Promise<unknown> | undefined {
    const { recorder } = this;
    const { pacer } = this.site;
    while (this.request !== undefined && !recorder.isHalted) {
      const { request } = this;
      if (isBatch(request)) {
        if (this.answers.length < request.length) {
          if (!this.mayContinueBatch(request, first, last)) break;
          if (pacer.isDue()) return pacer.rest();
          this.askNextOf(request);
        } else if (this.pending.length > 0) {
          break;
        } else {
          this.concludeBatch(request);
        }
        continue;
      }

      if (this.steps === last) break;
      if (pacer.isDue()) return pacer.rest();
      this.steps++;
      const answer = this.ask(request);
      if (typeof answer === 'number') this.answer(request, answer);
      else if (isPromise(answer)) return answer.then((late) => this.answer(request, valueOf(late)));
      else this.answer(request, answer.value);
    }
    return this.pending.length > 0 ? Promise.all(this.pending.splice(0)) : undefined;
  }

  /** A batch that a fresh lease could evaluate at once is not split across two. */
  private mayContinueBatch(batch: readonly Point[], first: number, last: number): boolean {
    if (this.answers.length > 0 || this.steps === first) return this.steps < last;
    return this.steps + Math.min(batch.length, this.site.parallelism) <= last;
  }

  private askNextOf(batch: readonly Point[]): void {
    const { answers, readings } = this;
    const position = answers.length;
    this.steps++;
    const answer = this.ask(batch[position]);
    if (typeof answer === 'number' || !isPromise(answer)) {
      answers.push(valueOf(answer));
      readings?.push(answer);
    } else {
      answers.push(Infinity);
      readings?.push(Infinity);
      this.pending.push(
        answer.then((reading) => {
          answers[position] = valueOf(reading);
          if (readings) readings[position] = reading;
        }),
      );
    }
  }

  private concludeBatch(batch: readonly Point[]): void {
    const { answers } = this;
    this.noticeAnswers(batch);
    this.answers = vector(0);
    this.resume(answers);
  }

  private noticeAnswers(batch: readonly Point[]): void {
    for (let i = 0; i < this.answers.length; i++) this.notice(batch[i], this.answers[i]);
  }

  private answer(point: Point, value: number): void {
    this.notice(point, value);
    this.resume(value);
  }

  private notice(point: Point, value: number): void {
    if (!(value < this.lowestValue)) return;
    this.lowestValue = value;
    this.isPointless = this.plan.isPointless?.(point, value) ?? false;
    for (let i = 0; i < point.length; i++) this.lowestPoint[i] = point[i];
  }

  private resume(answer: number | number[] | undefined): void {
    const next =
      this.isPointless || !this.search
        ? { done: true as const, value: undefined }
        : this.search.next(answer);
    if (next.done) {
      this.request = undefined;
      this.returned = next.value;
    } else if (typeof (next.value as Point | undefined)?.length === 'number') {
      this.request = next.value;
    } else {
      throw new TypeError(
        `it must yield a point or an array of points, but yielded ${quote(next.value)}.`,
      );
    }
  }

  private ask(point: Point): Reading | Promise<Reading> {
    const { subBox } = this.plan;
    return this.site.gate.ask(this.recorder, subBox ? project(point, subBox) : point);
  }

  private state(): JobState<T> {
    const { steps, request } = this;
    if (request !== undefined && steps < this.plan.allowance) {
      const wanted = isBatch(request) ? request.length - this.answers.length : 1;
      return { steps, isDone: false, wanted };
    }
    if (request !== undefined && isBatch(request)) this.noticeAnswers(request);
    const lowest =
      this.lowestValue < Infinity
        ? { point: this.lowestPoint, value: this.lowestValue }
        : undefined;
    return { steps, isDone: true, result: this.plan.conclude(this.returned, lowest) };
  }
}
