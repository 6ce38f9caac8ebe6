import { MessageChannel } from 'node:worker_threads';
import { Tinypool } from 'tinypool';
import type { Replies, Requests, Response } from './protocol';
import { LogReader } from './shared-log';

const TERMINATE_TIMEOUT_MS = 1000;

/**
 * One worker. A paused search lives in the worker that began it, and tinypool cannot send a task
 * to a chosen worker, so each thread is a pool of one. Its single task serves a message port, which
 * also halves the cost of a round trip.
 */
export class Thread {
  readonly log: LogReader;
  /** Borrowers at work. */
  load = 0;
  private readonly pool: Tinypool;
  private readonly channel = new MessageChannel();
  private readonly unanswered = new Map<number, (response: Response) => void>();
  private requests = 0;
  private death: { error: unknown } | undefined = undefined;

  constructor(workerFile: URL, dimension: number) {
    this.log = new LogReader(dimension);
    this.pool = new Tinypool({
      filename: workerFile.href,
      minThreads: 1,
      maxThreads: 1,
      terminateTimeout: TERMINATE_TIMEOUT_MS,
    });
    const { port1, port2 } = this.channel;
    port1.on('message', (response: Response) => this.unanswered.get(response.id)?.(response));

    const die = (error: unknown) => {
      this.death ??= { error };
      for (const [id, answer] of this.unanswered) answer({ id, error });
    };
    this.pool.on('error', die);
    this.pool.run(port2, { transferList: [port2] }).catch(die);
  }

  async request<Kind extends keyof Requests>(
    kind: Kind,
    body: Requests[Kind],
  ): Promise<Replies[Kind]> {
    if (this.death) throw this.death.error;
    const id = this.requests++;
    const response = await new Promise<Response>((resolve) => {
      this.unanswered.set(id, resolve);
      this.channel.port1.postMessage({ id, kind, ...body });
    });
    this.unanswered.delete(id);
    if ('error' in response) throw response.error;
    return response.reply as Replies[Kind];
  }

  async close(): Promise<void> {
    this.unanswered.clear();
    // A thread that is stuck in native code cannot be ended; the result does not depend on it.
    await this.pool.destroy().catch(() => undefined);
    this.channel.port1.close();
  }
}
