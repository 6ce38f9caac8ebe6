import { EvaluatorError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import type { JobTerms, Runtime, WorkerSetup } from './protocol';
import { LogReader } from './shared-log';
import { Worker } from './worker';

/** A place in the pool. A worker that crashes or is killed there is replaced when it is next needed. */
export class Thread {
  /** It is made for the first job. */
  log: LogReader | undefined = undefined;
  /** Borrowers at work. */
  load = 0;
  private worker: Worker | undefined = undefined;
  private opening: Promise<unknown> | undefined = undefined;
  private prepared: Worker | undefined = undefined;
  private isClosed = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly setup: WorkerSetup,
  ) {}

  /** Resolves to a worker that has loaded the problem. */
  async connect(): Promise<Worker> {
    if (this.isClosed) await new Promise(() => undefined);
    if (!this.worker || this.worker.death) {
      this.worker = new Worker(this.runtime);
      this.opening = this.worker.run('open', this.setup);
    }
    const { worker } = this;
    try {
      await this.opening;
    } catch (cause) {
      throw new EvaluatorError(
        `The problem could not be loaded on a worker thread: ${messageOf(cause)}`,
        { cause },
      );
    }
    return worker;
  }

  /** The same, for a worker that can also run jobs. */
  async connectForJobs(terms: Omit<JobTerms, 'log'>): Promise<{ worker: Worker; log: LogReader }> {
    const worker = await this.connect();
    const log = (this.log ??= new LogReader(terms.layout));
    if (worker !== this.prepared) await worker.run('prepare', { ...terms, log: log.buffer });
    this.prepared = worker;
    return { worker, log };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.worker?.close();
  }
}
