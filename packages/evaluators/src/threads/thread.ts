import { Tinypool } from 'tinypool';
import type { Replies, Requests } from './protocol';
import { LogReader } from './shared-log';

const TERMINATE_TIMEOUT_MS = 1000;

/**
 * One worker. A paused search lives in the worker that began it, and tinypool cannot send a task
 * to a chosen worker, so each thread is a pool of one.
 */
export class Thread {
  readonly log: LogReader;
  /** Requests under way. */
  load = 0;
  private readonly pool: Tinypool;

  constructor(workerFile: URL, dimension: number) {
    this.log = new LogReader(dimension);
    this.pool = new Tinypool({
      filename: workerFile.href,
      minThreads: 1,
      maxThreads: 1,
      concurrentTasksPerWorker: Number.MAX_SAFE_INTEGER,
      terminateTimeout: TERMINATE_TIMEOUT_MS,
      // An idle worker that blocks on Atomics would stall the timers and sockets of the objective.
      useAtomics: false,
    });
    // A worker that dies while it is idle fails the next request, which says so.
    this.pool.on('error', () => undefined);
  }

  request<Kind extends keyof Requests>(kind: Kind, body: Requests[Kind]): Promise<Replies[Kind]> {
    return this.pool.run({ kind, ...body }) as Promise<Replies[Kind]>;
  }

  async close(): Promise<void> {
    // A thread that is stuck in native code cannot be ended; the result does not depend on it.
    await this.pool.destroy().catch(() => undefined);
  }
}
