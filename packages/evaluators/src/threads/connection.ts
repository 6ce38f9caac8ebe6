import { randomUUID } from 'node:crypto';
import { MessageChannel, Worker } from 'node:worker_threads';
import { FailedPoint } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { killMarked } from '../descendants';
import { whenExiting } from '../exit-hook';
import type { Replies, Requests, Response } from './protocol';

const TERMINATE_TIMEOUT_MS = 1000;
/** Programs that the objective starts inherit it, and so can be ended with their thread. */
const MARK_VARIABLE = 'GLOBALTS_THREAD';

/** A worker inherits flags such as --input-type, under which only code that is given as text runs. */
const START = `import('node:worker_threads').then(async ({ workerData: { file, port } }) => (await import(file)).default(port))`;

/**
 * One worker, for as long as it lives. A paused search stays in the worker that began it, so a
 * pool that hands tasks to any worker would not do.
 */
export class Connection {
  /** What open and later requests reject with once the worker is gone. */
  death: FailedPoint | undefined = undefined;
  /** The number of requests that were open when it was killed. */
  casualties = 0;
  private readonly worker: Worker;
  private readonly mark = randomUUID();
  private readonly removeExitHook = whenExiting(() => killMarked(this.mark));
  private readonly channel = new MessageChannel();
  private readonly unanswered = new Map<number, (response: Response) => void>();
  private requests = 0;

  constructor(workerFile: URL) {
    const { port1, port2 } = this.channel;
    this.worker = new Worker(START, {
      eval: true,
      workerData: { file: workerFile.href, port: port2 },
      transferList: [port2],
      env: { ...process.env, [MARK_VARIABLE]: this.mark },
    });
    port1.on('message', (response: Response) => this.unanswered.get(response.id)?.(response));
    this.worker.on('error', (error) => this.kill(`its worker thread crashed: ${messageOf(error)}`));
    this.worker.on('exit', () => this.kill('its worker thread exited.'));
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
    const ending = this.worker.terminate();
    // A thread that waits for a program ends only when that does.
    killMarked(this.mark);
    await Promise.race([ending, patience]);
    clearTimeout(timer);
    this.removeExitHook();
  }
}
