import { MessageChannel } from 'node:worker_threads';
import { FailedPoint } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { Tinypool } from 'tinypool';
import type { Replies, Requests, Response } from './protocol';

const TERMINATE_TIMEOUT_MS = 1000;
/** A crash closes the port a moment before its error arrives, and an exit brings no error at all. */
const ERROR_DELAY_MS = 50;

/**
 * One worker, for as long as it lives. A paused search stays in the worker that began it, and
 * tinypool cannot send a task to a chosen worker, so each is a pool of one. Its single task serves
 * a message port, which also halves the cost of a round trip.
 */
export class Connection {
  /** What open and later requests reject with once the worker is gone. */
  death: FailedPoint | undefined = undefined;
  /** The number of requests that were open when it was killed. */
  casualties = 0;
  private readonly pool: Tinypool;
  private readonly channel = new MessageChannel();
  private readonly unanswered = new Map<number, (response: Response) => void>();
  private requests = 0;

  constructor(workerFile: URL) {
    this.pool = new Tinypool({
      filename: workerFile.href,
      minThreads: 1,
      maxThreads: 1,
      terminateTimeout: TERMINATE_TIMEOUT_MS,
    });
    const { port1, port2 } = this.channel;
    const crash = (error: unknown) => this.kill(`its worker thread crashed: ${messageOf(error)}`);
    port1.on('message', (response: Response) => this.unanswered.get(response.id)?.(response));
    port1.on('close', () => {
      if (!this.death) setTimeout(() => this.kill('its worker thread exited.'), ERROR_DELAY_MS);
    });
    this.pool.on('error', crash);
    this.pool.run(port2, { transferList: [port2] }).catch(crash);
  }

  async request<Kind extends keyof Requests>(
    kind: Kind,
    body: Requests[Kind],
  ): Promise<Replies[Kind]> {
    if (this.death) throw this.death;
    const id = this.requests++;
    const response = await new Promise<Response>((resolve) => {
      this.unanswered.set(id, resolve);
      this.channel.port1.postMessage({ id, kind, ...body });
    });
    this.unanswered.delete(id);
    if ('error' in response) throw response.error;
    if ('failure' in response) throw new FailedPoint(response.failure);
    return response.reply as Replies[Kind];
  }

  /** Ends the worker, and fails the requests that are open. */
  kill(reason: string): void {
    if (this.death) return;
    const open = [...this.unanswered];
    this.casualties = open.length;
    void this.close(reason);
    for (const [id, answer] of open) answer({ id, error: this.death });
  }

  /** Ends the worker. Open requests never settle, since they have not failed. */
  async close(reason = 'the run is over.'): Promise<void> {
    if (this.death) return;
    this.death = new FailedPoint(reason);
    this.unanswered.clear();
    this.channel.port1.close();
    // A thread that is stuck in native code cannot be ended; the result does not depend on it.
    let timer;
    const patience = new Promise((resolve) => (timer = setTimeout(resolve, TERMINATE_TIMEOUT_MS)));
    await Promise.race([this.pool.destroy().catch(() => undefined), patience]);
    clearTimeout(timer);
  }
}
