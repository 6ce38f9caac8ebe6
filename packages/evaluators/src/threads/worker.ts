import { randomUUID } from 'node:crypto';
import { FailedPoint } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { Tinypool } from 'tinypool';
import { killMarked } from '../descendants';
import { whenExiting } from '../exit-hook';
import type { Runtime, Tasks } from './protocol';

/** A file of the built package, in which everything lies in one folder. Its export comes from `serve`. */
const WORKER_FILE = new URL('./worker.js', import.meta.url);
const TERMINATE_TIMEOUT_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Programs that the objective starts inherit it, and so can be ended with their worker. */
const MARK_VARIABLE = 'GLOBALTS_THREAD';

/**
 * One thread or process, for as long as it lives. It has a pool to itself, because a paused search
 * must return to the worker that began it, and a pool does not recover from every crash.
 */
export class Worker {
  /** What open and later tasks reject with once the worker is gone. */
  death: FailedPoint | undefined = undefined;
  /** The number of tasks that were open when it was killed. */
  casualties = 0;
  private readonly pool: Tinypool;
  private readonly mark = randomUUID();
  private readonly removeExitHook = whenExiting(() => killMarked(this.mark));
  private readonly open = new Set<(death: unknown) => void>();
  private isWatched = false;

  constructor(private readonly runtime: Runtime) {
    this.pool = new Tinypool({
      filename: WORKER_FILE.href,
      name: 'open',
      runtime,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: LONGEST_TIMER_MS,
      concurrentTasksPerWorker: Infinity,
      // Waiting on atomics would freeze the objective's timers and sockets between two points.
      useAtomics: false,
      serialization: 'advanced',
      env: { ...(process.env as Record<string, string>), [MARK_VARIABLE]: this.mark },
      // Under this flag only code that is given as text runs.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
    });
    // The worker's own events say more.
    this.pool.on('error', () => undefined);
  }

  /** The pool may never settle the task of a worker that has exited, so a death rejects it here. */
  run<Name extends keyof Tasks>(name: Name, task: Parameters<Tasks[Name]>[0]) {
    return new Promise<Awaited<ReturnType<Tasks[Name]>>>((resolve, reject) => {
      if (this.death) throw this.death;
      this.open.add(reject);
      this.pool
        .run(task, { name })
        .finally(() => this.open.delete(reject))
        .then(resolve, reject);
      if (!this.isWatched) this.watch();
    });
  }

  /** Ends the worker, and fails the tasks that are open. */
  kill(reason: string): void {
    if (this.death) return;
    const open = [...this.open];
    this.casualties = open.length;
    void this.close(reason);
    for (const reject of open) reject(this.death);
  }

  /** Ends the worker. Open tasks never settle, since they have not failed. */
  async close(reason = 'the run is over.'): Promise<void> {
    if (this.death) return;
    this.death = new FailedPoint(reason);
    this.open.clear();
    // A thread that is stuck in native code cannot be ended; the result does not depend on it.
    let timer;
    const patience = new Promise((resolve) => (timer = setTimeout(resolve, TERMINATE_TIMEOUT_MS)));
    const ending = this.pool.threads.at(0)?.terminate();
    // A thread that waits for a program ends only when that does.
    killMarked(this.mark);
    await Promise.race([ending, patience]);
    clearTimeout(timer);
    this.removeExitHook();
    // It frees the pool's timer and port. After a crash it may throw or never settle.
    this.pool.destroy().catch(() => undefined);
  }

  /** The pool starts its worker with the first task. */
  private watch(): void {
    const [worker] = this.pool.threads;
    const kind = this.runtime === 'child_process' ? 'process' : 'thread';
    this.isWatched = true;
    worker.on('error', (error) => this.kill(`its worker ${kind} crashed: ${messageOf(error)}`));
    worker.once('exit', () => this.kill(`its worker ${kind} exited.`));
  }
}
