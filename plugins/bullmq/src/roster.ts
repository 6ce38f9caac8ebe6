import type { Logger } from '@globalts/core';
import type { Presence } from './protocol';
import { BEATS_UNTIL_LOST } from './time';

/** The workers that answer a run's roll calls. */
export class Roster {
  private readonly members = new Map<string, Presence & { missedBeats: number }>();
  private readonly strangers = new Map<string, Presence>();

  constructor(
    private readonly fingerprint: string,
    private readonly logger: Logger,
  ) {}

  get size(): number {
    return this.members.size;
  }

  /** Workers with another problem included. */
  get answers(): number {
    return this.members.size + this.strangers.size;
  }

  get names(): string[] {
    return [...this.members.keys()];
  }

  get threads(): number {
    return [...this.members.values()].reduce((sum, { threads }) => sum + threads, 0);
  }

  get heldTickets(): Set<number> {
    return new Set([...this.members.values()].flatMap(({ holds }) => holds));
  }

  /** Why the workers that are there do not count, if there are such. */
  get mismatch(): string | undefined {
    const [stranger] = this.strangers.values();
    return this.strangers.size === 0 ? undefined : this.describeStranger(stranger);
  }

  hear(presence: Presence): void {
    const { worker, fingerprint, threads } = presence;
    if (fingerprint === this.fingerprint) {
      if (!this.members.has(worker))
        this.logger.debug(`The worker ${worker} joined with ${threads} thread(s).`);
      this.members.set(worker, { ...presence, missedBeats: 0 });
    } else {
      const isNews = ![...this.strangers.values()].some((s) => s.fingerprint === fingerprint);
      if (isNews) this.logger.warn(this.describeStranger(presence));
      this.strangers.set(worker, presence);
    }
  }

  /** It is back as soon as it answers a roll call. */
  drop(worker: string): void {
    if (this.members.delete(worker)) this.logger.info(`The worker ${worker} is gone.`);
  }

  /** Silence is counted in beats and not by the clock, so a coordinator that was suspended blames nobody. */
  beat(): void {
    for (const [worker, member] of this.members) {
      if (++member.missedBeats > BEATS_UNTIL_LOST) this.drop(worker);
    }
  }

  private describeStranger({ worker, fingerprint }: Presence): string {
    return (
      `The worker ${worker} has another problem, or another version of this one, and takes no part: ` +
      `its fingerprint is ${fingerprint}, and this run's is ${this.fingerprint}.`
    );
  }
}
