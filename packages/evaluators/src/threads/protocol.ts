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
  ShardCall,
} from '@globalts/core/runtime';
import type { LogLayout, Rejection } from './shared-log';

export type Runtime = 'worker_threads' | 'child_process';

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

export interface JobTerms {
  readonly setup: JobSetup;
  readonly shape: Shape;
  readonly log: SharedArrayBuffer;
  readonly layout: LogLayout;
}

export interface Lease {
  readonly job: number;
  readonly scales: ConstraintScales;
  readonly steps: number;
  /** Those that the job has made so far. */
  readonly evaluations: number;
  /** It comes when a worker first sees a job, which it then keeps until it is done. */
  readonly handover: Handover | undefined;
}

export interface LeaseEnd {
  readonly state: JobState<unknown>;
  readonly fault: Fault | undefined;
  readonly rejections: readonly Rejection[];
  readonly milliseconds: number;
}

/** What a worker can be asked to do. Errors are returned, since a thrown one loses its class on the way. */
export interface Tasks {
  open(setup: WorkerSetup): Promise<void>;
  evaluate(
    x: number[],
  ): Promise<
    | { outcome: Outcome; wasAsynchronous: boolean; milliseconds: number }
    | { failure: string }
    | { error: unknown }
  >;
  prepare(terms: JobTerms): Promise<void>;
  advance(lease: Lease): Promise<LeaseEnd>;
  consult(call: ShardCall): Promise<object | undefined>;
}
