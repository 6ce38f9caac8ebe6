import { EvaluatorError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { Connection } from './connection';
import type { Requests, WorkerSetup } from './protocol';
import { LogReader } from './shared-log';

/** A place in the pool. A worker that crashes or is killed there is replaced when it is next needed. */
export class Thread {
  /** It is made for the first job. */
  log: LogReader | undefined = undefined;
  /** Borrowers at work. */
  load = 0;
  private connection: Connection | undefined = undefined;
  private opening: Promise<unknown> | undefined = undefined;
  private prepared: Connection | undefined = undefined;
  private isClosed = false;

  constructor(
    private readonly workerFile: URL,
    private readonly setup: WorkerSetup,
  ) {}

  /** Resolves to a worker that has loaded the problem. */
  async connect(): Promise<Connection> {
    if (this.isClosed) await new Promise(() => undefined);
    if (!this.connection || this.connection.death) {
      this.connection = new Connection(this.workerFile);
      this.opening = this.connection.request('open', { setup: this.setup });
    }
    const { connection } = this;
    try {
      await this.opening;
    } catch (cause) {
      throw new EvaluatorError(
        `The problem could not be loaded on a worker thread: ${messageOf(cause)}`,
        { cause },
      );
    }
    return connection;
  }

  /** The same, for a worker that can also run jobs. */
  async connectForJobs(
    terms: Omit<Requests['prepare'], 'log'>,
  ): Promise<{ worker: Connection; log: LogReader }> {
    const worker = await this.connect();
    const log = (this.log ??= new LogReader(terms.layout));
    if (worker !== this.prepared) await worker.request('prepare', { ...terms, log: log.buffer });
    this.prepared = worker;
    return { worker, log };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.connection?.close();
  }
}
