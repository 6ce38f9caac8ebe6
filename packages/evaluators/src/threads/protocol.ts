import type { MessagePort } from 'node:worker_threads';
import type {
  ConstraintScales,
  EvaluationTerms,
  ModuleConfig,
  Outcome,
  Point,
} from '@globalts/core';
import type {
  Fault,
  JobState,
  PortableSearch,
  Problem,
  Reading,
  Shape,
} from '@globalts/core/runtime';
import type { LogLayout } from './shared-log';

export interface WorkerSetup {
  /** The worker loads the code for itself. */
  readonly problem: Omit<Problem, 'code'>;
  readonly terms: EvaluationTerms;
}

/** What a worker needs beyond that in order to run whole jobs. */
export interface JobSetup {
  readonly penalty: ModuleConfig;
  /** An open file, which the threads share. */
  readonly journal: { readonly path: string; readonly descriptor: number } | undefined;
  readonly parallelism: number;
  readonly onError: 'stop' | 'skip';
  readonly haltValue: number;
}

export type Assignment = { readonly points: readonly Point[] } | PortableSearch;

/** All that a worker needs to take a job up where it stands. */
export interface Handover {
  readonly assignment: Assignment;
  /** One for each evaluation so far. */
  readonly readings: readonly Reading[];
  /** The steps of the leases that were completed. */
  readonly finishedSteps: number;
}

export interface Rejection {
  readonly step: number;
  readonly point: Point;
  readonly reason: string;
}

export interface Requests {
  open: { setup: WorkerSetup };
  evaluate: { x: number[] };
  /** It comes before a worker's first job. */
  prepare: { setup: JobSetup; shape: Shape; log: SharedArrayBuffer; layout: LogLayout };
  advance: {
    job: number;
    scales: ConstraintScales;
    steps: number;
    evaluations: number;
    /** It comes when a worker first sees a job, which it then keeps until it is done. */
    handover: Handover | undefined;
  };
}

export interface Replies {
  open: undefined;
  evaluate: { outcome: Outcome; wasAsynchronous: boolean; milliseconds: number };
  prepare: undefined;
  advance: {
    state: JobState<unknown>;
    fault: Fault | undefined;
    rejections: readonly Rejection[];
    milliseconds: number;
  };
}

export type Request = {
  [Kind in keyof Requests]: { id: number; kind: Kind } & Requests[Kind];
}[keyof Requests];

export type Response = { id: number } & (
  { reply: unknown } | { error: unknown } | { failure: string }
);

/** The one task of a worker: to answer the requests that come through this port. */
export type Task = MessagePort;
