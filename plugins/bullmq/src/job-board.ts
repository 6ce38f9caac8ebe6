import { Queue, Worker } from 'bullmq';
import { renew } from './keys';
import type { Link } from './link';
import { PREFIX, type Terms } from './protocol';
import { beatSeconds } from './time';
import { pack } from './values';

export interface Posting {
  readonly ticket: number;
  readonly x: readonly number[];
}

/** One run's jobs in its problem's queue. */
export class JobBoard {
  private readonly queue: Queue;
  /** Takes no jobs, but returns those of dead workers. Idle workers that did so would leave keys. */
  private readonly watchman: Worker;
  private readonly postings = new Set<Promise<unknown>>();

  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly fingerprint: string,
    private readonly terms: Terms,
  ) {
    const common = { connection: link.redis, prefix: PREFIX };
    this.queue = new Queue(fingerprint, { ...common, streams: { events: { maxLen: 100 } } });
    this.watchman = new Worker(fingerprint, null, {
      ...common,
      autorun: false,
      stalledInterval: Math.ceil(500 * beatSeconds(link.address.times)),
      // The run applies the limit, because it needs an answer for such a point too.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
    });
    this.queue.on('error', link.note);
    this.watchman.on('error', link.note);
    this.watchman.startStalledCheckTimer().catch(link.note);
  }

  /** A ticket that is in the queue already is not added again. */
  async post(points: readonly Posting[]): Promise<void> {
    const { run, terms } = this;
    const posting = this.queue.addBulk(
      points.map(({ ticket, x }) => ({
        name: 'evaluate',
        data: { run, ticket, x: pack(x), terms },
        opts: { jobId: this.idOf(ticket), removeOnComplete: true, removeOnFail: true },
      })),
    );
    this.postings.add(posting);
    await posting.finally(() => this.postings.delete(posting));
    await this.renew(points);
  }

  /** Keeps the jobs from expiring, and returns those that Redis does not have. */
  async renew<P extends Posting>(points: readonly P[]): Promise<P[]> {
    const ids = points.map(({ ticket }) => this.idOf(ticket));
    const isThere = await renew(this.link, this.fingerprint, ids);
    return points.filter((_, i) => !isThere[i]);
  }

  /** A job that a worker has taken stays until the worker lets it go. */
  async withdraw(points: readonly Posting[]): Promise<void> {
    await Promise.allSettled(this.postings);
    await Promise.all(points.map(({ ticket }) => this.queue.remove(this.idOf(ticket))));
  }

  async close(): Promise<void> {
    await Promise.all([this.watchman.close(true), this.queue.close()]);
  }

  private idOf(ticket: number): string {
    return `${this.run}-${ticket}`;
  }
}
