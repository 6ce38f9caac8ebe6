import { EvaluatorError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { Connection } from './connection';
import type { WorkerSetup } from './protocol';
import { LogReader } from './shared-log';

/** A place in the pool. A worker that crashes or is killed there is replaced when it is next needed. */
export class Thread {
  readonly log: LogReader;
  /** Borrowers at work. */
  load = 0;
  private connection: Connection | undefined = undefined;
  private opening: Promise<unknown> | undefined = undefined;
  private isClosed = false;

  constructor(
    private readonly workerFile: URL,
    private readonly setup: WorkerSetup<unknown>,
  ) {
    this.log = new LogReader(setup.dimension);
  }

  /** Resolves to a worker that has loaded the problem. */
  async connect(): Promise<Connection> {
    if (this.isClosed) await new Promise(() => undefined);
    if (!this.connection || this.connection.death) {
      this.connection = new Connection(this.workerFile);
      this.opening = this.connection.request('open', { setup: this.setup, log: this.log.buffer });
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

  async close(): Promise<void> {
    this.isClosed = true;
    await this.connection?.close();
  }
}
