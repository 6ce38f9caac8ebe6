import type { MessagePort } from 'node:worker_threads';
import type { ModuleConfig, Outcome, Point } from '@globalts/core';
import type { Fault, JobState, SearchOrder, Space } from '@globalts/core/runtime';

export interface WorkerSetup<Recipe> {
  /** The data from which a worker loads the problem. */
  readonly recipe: Recipe;
  readonly space: Space;
  readonly start: readonly number[] | undefined;
  /** The number of free variables. */
  readonly dimension: number;
  readonly timeoutSeconds: number | undefined;
  readonly parallelism: number;
  readonly onError: 'stop' | 'skip';
  readonly haltValue: number;
}

export type Assignment =
  | { readonly points: readonly Point[] }
  | { readonly optimizer: ModuleConfig; readonly order: SearchOrder };

/** All that a worker needs to take a job up where it stands. */
export interface History {
  readonly assignment: Assignment;
  readonly answers: readonly number[];
  /** The steps of the leases that were completed. */
  readonly finishedSteps: number;
}

export interface Requests {
  open: { setup: WorkerSetup<unknown>; log: SharedArrayBuffer };
  evaluate: { x: number[] };
  /** The history comes when a worker first sees a job; it then keeps the job until it is done. */
  advance: { job: number; steps: number; history: History | undefined };
}

export interface Replies {
  open: undefined;
  evaluate: { outcome: Outcome; wasAsynchronous: boolean; milliseconds: number };
  advance: { state: JobState<unknown>; fault: Fault | undefined; milliseconds: number };
}

export type Request = {
  [Kind in keyof Requests]: { id: number; kind: Kind } & Requests[Kind];
}[keyof Requests];

export type Response = { id: number } & (
  { reply: unknown } | { error: unknown } | { failure: string }
);

/** The one tinypool task of a worker: to answer the requests that come through this port. */
export type Task = MessagePort;
