import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { RunError, type Logger } from '@globalts/core';
import { WaitingError, Worker, type Job } from 'bullmq';
import { parseAddress } from './address';
import { ClientRun, type ShardHost } from './client-run';
import { isDeserted, sweep } from './keys';
import { Link } from './link';
import {
  call,
  channelsOf,
  order,
  PREFIX,
  sender,
  shardCall,
  type Call,
  type Presence,
  type Verdict,
} from './protocol';
import { Slots, type LoadedProblem } from './slots';
import { atMost, beatSeconds, pause } from './time';

export interface ServerSetup {
  readonly url: string;
  readonly threads: number;
  readonly loadProblem: () => Promise<LoadedProblem>;
  readonly createShardHost: () => ShardHost;
  readonly signal: AbortSignal;
  readonly logger: Logger;
}

/** How long a worker that is told to stop lets its evaluations go on. */
const FINISH_SECONDS = 3;
const HAND_BACK_SECONDS = 2;

/** The worker's side: evaluates the points of every run that has the same problem. */
export class QueueServer {
  // Containers may agree in both host name and process id.
  private readonly name = `${hostname()}:${process.pid}:${randomBytes(2).toString('hex')}`;
  private readonly runs = new Map<string, ClientRun>();
  private readonly broken = new AbortController();

  private constructor(
    private readonly link: Link,
    private readonly slots: Slots,
    private readonly setup: ServerSetup,
  ) {}

  /** Serves until the signal fires. */
  static async serve(setup: ServerSetup): Promise<void> {
    const address = parseAddress(setup.url);
    const slots = await Slots.open(setup.threads, setup.loadProblem);
    let link;
    try {
      link = await Link.open(address, setup.logger, setup.signal);
      if (!setup.signal.aborted) await new QueueServer(link, slots, setup).work();
    } finally {
      link?.close();
      await slots.close();
    }
  }

  private async work(): Promise<void> {
    const { link, broken } = this;
    const { fingerprint } = this.slots;
    const { threads, logger } = this.setup;
    const { label, times } = link.address;
    const worker = new Worker(fingerprint, (job) => this.process(job), {
      connection: link.redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: Math.ceil(1000 * times.lostSeconds),
      lockRenewTime: Math.ceil(1000 * beatSeconds(times)),
      runRetryDelay: Math.ceil(1000 * beatSeconds(times)),
      skipStalledCheck: true,
    }).on('error', link.note);
    const { calls, callsTo } = channelsOf(link.address);
    Promise.all([
      link.listen(callsTo(this.name), shardCall, (message) => {
        this.clientFor(message.run).consult(message).catch(link.note);
      }),
      link.listen(calls, call, (message) => this.hear(message)),
      worker.waitUntilReady(),
    ]).then(
      () =>
        logger.info(
          `The worker ${this.name} serves ${label} with ${threads} thread(s); fingerprint ${fingerprint}`,
        ),
      (error: unknown) =>
        broken.abort(new RunError(`Redis at ${label} cannot be used: ${link.describe(error)}`)),
    );

    const stop = AbortSignal.any([this.setup.signal, broken.signal]);
    void this.beatUntil(stop);
    if (!stop.aborted) await new Promise((resolve) => stop.addEventListener('abort', resolve));

    logger.info('Stopping. Evaluations that do not finish at once go to other workers.');
    const closing = worker.close();
    await atMost(FINISH_SECONDS, closing);
    for (const run of this.runs.values()) run.abandon();
    await atMost(HAND_BACK_SECONDS, closing);
    broken.signal.throwIfAborted();
  }

  private hear({ kind, run, fingerprint: wanted }: Call): void {
    if (kind === 'end') return this.runs.get(run)?.noteEnd();
    const { fingerprint } = this.slots;
    const { threads, logger } = this.setup;
    if (wanted !== fingerprint && !this.runs.has(run)) {
      logger.warn(
        `The run ${run} has another problem, or another version of this one, and is not served: ` +
          `its fingerprint is ${wanted}, and this worker's is ${fingerprint}.`,
      );
    }
    const client = this.clientFor(run);
    const presence: Presence = {
      kind: 'present',
      worker: this.name,
      fingerprint,
      threads,
      holds: client.heldTickets,
    };
    client.send(presence).catch(this.link.note);
  }

  /** The job of a run that does not listen is dropped. A run that was only reconnecting posts it again. */
  private async process(job: Job<unknown>): Promise<void> {
    const { data: from } = sender.safeParse(job.data);
    if (!from) return void this.setup.logger.warn('Dropped a job that is from no run.');
    const { run, ticket } = from;
    const client = this.clientFor(run);
    // A pause of Redis lets the locks of living workers expire too. The run posts again what nobody holds.
    if (job.stalledCounter > 0) {
      await client.send({ kind: 'stalled', ticket });
      return;
    }
    await client.hold(ticket, async (signal) => {
      if (!(await client.isListening())) return;
      const verdict = await this.judge(job, signal);
      if (!verdict) {
        await job.moveToWait(job.token);
        throw new WaitingError();
      }
      // The job's end follows on the same connection, so it cannot overtake the answer.
      client.deliver({ kind: 'answer', worker: this.name, ticket, verdict }).catch(this.link.note);
    });
  }

  private async judge(job: Job<unknown>, signal: AbortSignal): Promise<Verdict | undefined> {
    const parsed = order.safeParse(job.data);
    if (!parsed.success) {
      const [{ path, message: fault }] = parsed.error.issues;
      const message = `A job is malformed; do all machines have the same version of globalts? ${['job', ...path].join('.')}: ${fault}`;
      this.setup.logger.warn(message);
      return { error: 'evaluator', message };
    }
    try {
      return await this.slots.evaluate(parsed.data, signal);
    } catch (error) {
      this.broken.abort(error);
      return undefined;
    }
  }

  private clientFor(run: string): ClientRun {
    const client =
      this.runs.get(run) ?? new ClientRun(this.link, run, this.setup.createShardHost());
    this.runs.set(run, client);
    return client;
  }

  private async beatUntil(stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      await this.beat().catch(this.link.note);
      await pause(beatSeconds(this.link.address.times), stop);
    }
  }

  /** Clears up after runs that have ended or died. */
  private async beat(): Promise<void> {
    for (const [run, client] of this.runs) {
      if (await client.beat()) continue;
      client.abandon();
      this.runs.delete(run);
    }
    if (await isDeserted(this.link, this.slots.fingerprint)) await sweep(this.link);
  }
}
