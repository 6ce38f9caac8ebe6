import { randomBytes } from 'node:crypto';
import { EvaluatorError, FailedPoint, RunError, type Logger, type Outcome } from '@globalts/core';
import { z } from 'zod';
import { parseAddress } from './address';
import { JobBoard, type Posting } from './job-board';
import { sweep } from './keys';
import { isFinalRefusal, isRefusal, Link } from './link';
import { channelsOf, report, type Answer, type Call, type Terms } from './protocol';
import { Roster } from './roster';
import { ShardCalls } from './shard-calls';
import { atMost, beatSeconds, pause } from './time';
import { unpack } from './values';

export interface RunSetup {
  readonly url: string;
  readonly fingerprint: string;
  readonly terms: Terms;
  readonly signal: AbortSignal | undefined;
  readonly logger: Logger;
}

interface OpenPoint extends Posting {
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: Error) => void;
  /** Whether a worker that had it has fallen silent, and how many have turned out dead. */
  hasStalled?: boolean;
  deaths?: number;
}

/** A point whose worker died this often is taken for the cause. */
const MOST_DEATHS = 3;

const ERRORS = { point: FailedPoint, objective: Error, evaluator: EvaluatorError };

const HOW_TO_START = 'Start one with: globalts worker PROBLEM --queue URL';

const CALL_SECONDS = 0.1;
/** How long the first roll call waits for a worker that listens but does not answer. */
const ANSWER_SECONDS = 3;
/** Workers that are started together arrive within about this of each other. */
const GATHER_SECONDS = 1;
const CLEAR_UP_SECONDS = 5;

/** The coordinator's side: evaluates each point on whichever worker takes it. */
export class QueueClient {
  workers = 0;
  readonly shards: ShardCalls;

  private readonly run = randomBytes(8).toString('hex');
  private readonly roster: Roster;
  /** Opened with the first point, so that a run that only waits makes no keys. */
  private board: JobBoard | undefined;
  private readonly open = new Map<number, OpenPoint>();
  private nextTicket = 0;
  private unposted: OpenPoint[] = [];
  /** Points that nobody had at the last beat. */
  private suspects = new Set<OpenPoint>();
  private beatsAlone = 0;
  private isChecking = false;
  /** Beats for which Redis has not answered the last check. */
  private beatsWaiting = 0;
  /** What Redis said to a command that it would not carry out, until it carries one out again. */
  private refusal: string | undefined;
  private timer: NodeJS.Timeout | undefined;
  private failure: EvaluatorError | undefined;
  private isClosed = false;

  private constructor(
    private readonly link: Link,
    private readonly setup: RunSetup,
  ) {
    this.roster = new Roster(setup.fingerprint, setup.logger);
    this.shards = new ShardCalls(link, this.run, this.roster);
  }

  /** Resolves once there is a worker. If the signal fires first, the run is left to end by it. */
  static async join(setup: RunSetup): Promise<QueueClient> {
    const link = await Link.open(parseAddress(setup.url), setup.logger, setup.signal);
    const evaluator = new QueueClient(link, setup);
    try {
      await evaluator.awaitWorkers();
    } catch (error) {
      await evaluator.close();
      throw error;
    }
    return evaluator;
  }

  evaluate(x: number[]): Promise<Outcome> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) return;
      if (this.failure) throw this.failure;
      const point = { ticket: this.nextTicket++, x, resolve, reject };
      this.open.set(point.ticket, point);
      // The points of one turn of the event loop travel together.
      if (this.unposted.push(point) === 1) setImmediate(() => this.post(this.unposted.splice(0)));
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.shards.end();
    const unanswered = [...this.open.values()];
    this.open.clear();
    const clearUp = async () => {
      await this.link.stopListening();
      await this.call('end');
      await this.board?.withdraw(unanswered);
      await this.board?.close();
      await sweep(this.link);
    };
    if (this.link.isUp) await atMost(CLEAR_UP_SECONDS, clearUp().catch(this.link.note));
    this.link.close();
    this.board?.close().catch(this.link.note);
  }

  private async awaitWorkers(): Promise<void> {
    const { roster, link } = this;
    const { signal, logger } = this.setup;
    const { label, times } = link.address;
    const isAlone = () => roster.size === 0 && !signal?.aborted;
    let listeners = Infinity;
    const callUntil = async (isDone: () => boolean, seconds: number) => {
      const deadline = performance.now() + 1000 * seconds;
      while (!isDone() && !signal?.aborted && performance.now() < deadline) {
        if (this.failure) throw new RunError(this.failure.message);
        if (link.isUp) this.call('roll').then((count) => (listeners = count), this.onError);
        await pause(CALL_SECONDS, signal);
      }
    };

    this.listen().catch(this.onError);
    await callUntil(() => roster.answers >= listeners, ANSWER_SECONDS);
    if (isAlone()) {
      logger.info(
        `No worker for this problem is at ${label} yet; waiting up to ${times.waitSeconds} s. ${HOW_TO_START}`,
      );
      await callUntil(() => roster.size > 0, times.waitSeconds);
      if (isAlone()) {
        throw new RunError(
          link.isUp
            ? `No worker for this problem came to ${label} within ${times.waitSeconds} s. ${roster.mismatch ?? HOW_TO_START}`
            : `Redis at ${label} could no longer be reached while waiting for a worker.`,
        );
      }
      await callUntil(() => false, GATHER_SECONDS);
    }
    this.workers = roster.threads;
    logger.info(`Queue at ${label}: ${roster.size} worker(s) with ${this.workers} thread(s)`);
    this.timer = setInterval(() => this.beat(), 1000 * beatSeconds(times));
  }

  private async listen(): Promise<void> {
    const { reportsTo, usersOf } = channelsOf(this.link.address);
    await Promise.all([
      this.link.listen(usersOf(this.setup.fingerprint), z.never(), () => undefined),
      this.link.listen(reportsTo(this.run), report, (message) => this.hear(message)),
    ]);
  }

  private call(kind: Call['kind']): Promise<number> {
    const message: Call = { kind, run: this.run, fingerprint: this.setup.fingerprint };
    return this.link.send(channelsOf(this.link.address).calls, message);
  }

  private post(points: readonly OpenPoint[]): void {
    if (points.length === 0 || this.isClosed) return;
    this.board ??= new JobBoard(this.link, this.run, this.setup.fingerprint, this.setup.terms);
    this.board.post(points).catch(this.onError);
  }

  private hear(message: z.output<typeof report>): void {
    if (message.kind === 'answer') this.accept(message);
    else if (message.kind === 'present') this.roster.hear(message);
    else if (message.kind === 'reply') this.shards.accept(message);
    else Object.assign(this.open.get(message.ticket) ?? {}, { hasStalled: true });
  }

  /** A point that was redone may be answered twice. The first answer counts. */
  private accept({ ticket, verdict, worker }: Answer): void {
    const point = this.open.get(ticket);
    if (!point) return;
    this.open.delete(ticket);
    if ('outcome' in verdict) point.resolve(unpack(verdict.outcome) as Outcome);
    else point.reject(new ERRORS[verdict.error](`${verdict.message} (worker ${worker})`));
  }

  private beat(): void {
    this.roster.beat();
    this.shards.beat();
    this.watchForOutage();
    this.beatsWaiting = this.isChecking ? this.beatsWaiting + 1 : 0;
    if (this.isChecking || !this.link.isUp) return;
    this.isChecking = true;
    void Promise.all([this.call('roll'), this.repostLostPoints()])
      .catch(this.onError)
      .finally(() => (this.isChecking = false));
  }

  /** A point must be missing twice: its answer may be on the way, or its worker about to reconnect. */
  private async repostLostPoints(): Promise<void> {
    if (!this.board) return void (this.refusal = undefined);
    const absent = await this.board.renew([...this.open.values()]);
    this.refusal = undefined;
    // After a pause, the workers have yet to say again what they hold.
    if (this.roster.size === 0 || this.beatsWaiting > 1) this.suspects.clear();
    const held = this.roster.heldTickets;
    const missing = absent.filter(({ ticket }) => this.open.has(ticket) && !held.has(ticket));
    const lost = missing.filter((point) => this.suspects.has(point) && this.mayRepeat(point));
    this.suspects = new Set(missing.filter((point) => !this.suspects.has(point)));
    if (lost.length > 0) this.setup.logger.info(`Posting ${lost.length} lost point(s) again.`);
    this.post(lost);
  }

  private mayRepeat(point: OpenPoint): boolean {
    point.deaths = (point.deaths ?? 0) + Number(point.hasStalled ?? false);
    point.hasStalled = false;
    if (point.deaths < MOST_DEATHS) return true;
    this.open.delete(point.ticket);
    point.reject(new FailedPoint(`${MOST_DEATHS} workers died while evaluating it.`));
    return false;
  }

  private watchForOutage(): void {
    const { label, times } = this.link.address;
    this.beatsAlone = this.roster.size === 0 || this.refusal ? this.beatsAlone + 1 : 0;
    const isSilent = !this.link.isUp || this.beatsWaiting > 1;
    const trouble = isSilent
      ? `Redis at ${label} cannot be reached`
      : (this.refusal ?? `No worker is left at ${label}`);
    if (this.beatsAlone === 1)
      this.setup.logger.warn(`${trouble}. The run waits up to ${times.outageSeconds} s.`);
    if ((this.beatsAlone - 1) * beatSeconds(times) >= times.outageSeconds)
      this.fail(`${trouble}, and the run has waited ${times.outageSeconds} s.`);
  }

  /** What a broken connection has cost is made up for at a later beat. */
  private readonly onError = (error: unknown): void => {
    const { link } = this;
    const refusal = `Redis at ${link.address.label} refused a command: ${link.describe(error)}`;
    if (isFinalRefusal(error)) this.fail(refusal);
    else if (isRefusal(error)) this.refusal = refusal;
    else link.note(error);
  };

  private fail(message: string): void {
    this.failure ??= new EvaluatorError(message);
    this.shards.end();
    for (const { reject } of this.open.values()) reject(this.failure);
    this.open.clear();
  }
}
