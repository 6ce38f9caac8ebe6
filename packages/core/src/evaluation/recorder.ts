import type { Point } from '../geometry/point';
import type { ConstraintScales } from '../interfaces';
import { messageOf } from '../messages';
import type { Reading } from './evaluation';

/** What ended a run against its will. */
export interface Fault {
  readonly message: string;
  readonly point?: Point;
  readonly cause?: unknown;
}

export function optimizerFault(cause: unknown): Fault {
  return { message: `The optimizer threw: ${messageOf(cause)}`, cause };
}

/** A cached evaluation, which the budget pays for once. */
export interface Charge {
  isDue: boolean;
}

/** Where the gate writes down the evaluations of one job. */
export interface Recorder {
  readonly job: number;
  /** Those that held when the job was asked for. */
  readonly scales: ConstraintScales;
  /** Once true, no further evaluation begins. */
  readonly isHalted: boolean;
  /** Announces an evaluation, and returns its step: its place among those of the job. */
  begin(point: Point): number;
  record(step: number, point: Point, reading: Reading): void;
  /** The evaluation was answered without a call of its own, or not at all. It comes before `record`. */
  refund?(step: number): void;
  /** With a cache the job pays for the points that it uses, not for the calls that it makes. */
  share?(charge: Charge): void;
  /** Says why an answer was taken for a failure. It is recorded as one besides. */
  reject(step: number, point: Point, reason: string): void;
  fail(fault: Fault): void;
}

/** When an evaluation was asked for. Unlike the order of arrival, this does not depend on timing. */
export interface Place {
  readonly job: number;
  readonly step: number;
}

export function byPlace(a: Place, b: Place): number {
  return a.job - b.job || a.step - b.step;
}
