import type { Link } from './link';
import { messageOf } from './messages';
import { channelsOf, type Answer, type ShardCall, type ShardReply } from './protocol';
import { beatSeconds } from './time';
import { pack, unpack } from './values';

/** A run that heard an answer this recently is alive, which saves asking before the next job. */
const FRESH_MS = 20;

/** Answers the calls to one run's shards. */
export type ShardHost = (call: unknown) => Promise<object | undefined>;

/** What a worker owes to one run. */
export class ClientRun {
  private readonly channel: string;
  private readonly evaluations = new Map<AbortController, number>();
  /** Answers that nobody has heard yet. They were paid for, and the run may only be reconnecting. */
  private readonly undelivered = new Set<Answer>();
  private absentSeconds = 0;
  private heardAt = -Infinity;

  constructor(
    private readonly link: Link,
    run: string,
    private readonly shards: ShardHost,
  ) {
    this.channel = channelsOf(link.address).reportsTo(run);
  }

  get heldTickets(): number[] {
    return [...this.evaluations.values(), ...[...this.undelivered].map(({ ticket }) => ticket)];
  }

  async isListening(): Promise<boolean> {
    return performance.now() - this.heardAt < FRESH_MS || this.link.hasListeners(this.channel);
  }

  /** Resolves to whether the run heard it. */
  async send(message: object): Promise<boolean> {
    const isHeard = (await this.link.send(this.channel, message)) > 0;
    this.heardAt = isHeard ? performance.now() : -Infinity;
    return isHeard;
  }

  /** Holds a ticket while `work` runs, which is told through the signal if it is abandoned. */
  async hold(ticket: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const controller = new AbortController();
    this.evaluations.set(controller, ticket);
    await work(controller.signal).finally(() => this.evaluations.delete(controller));
  }

  async deliver(answer: Answer): Promise<void> {
    this.undelivered.add(answer);
    if (await this.send(answer)) this.undelivered.delete(answer);
  }

  async consult({ ticket, call }: ShardCall): Promise<void> {
    const outcome = await this.shards(unpack(call)).then(
      (reply) => ({ reply: pack(reply, Infinity) }),
      (error: unknown) => ({ reply: null, error: messageOf(error) }),
    );
    await this.send({ kind: 'reply', ticket, ...outcome } satisfies ShardReply);
  }

  /** The run has said that it is over, so there is no need to wait for it. */
  noteEnd(): void {
    this.absentSeconds = Infinity;
    this.heardAt = -Infinity;
  }

  /** Resolves to whether the run may still want anything. */
  async beat(): Promise<boolean> {
    const { times } = this.link.address;
    if (await this.isListening()) {
      this.absentSeconds = 0;
      await Promise.all([...this.undelivered].map((answer) => this.deliver(answer)));
    } else {
      this.absentSeconds += beatSeconds(times);
    }
    return this.absentSeconds < times.waitSeconds;
  }

  abandon(): void {
    for (const controller of this.evaluations.keys()) controller.abort();
  }
}
