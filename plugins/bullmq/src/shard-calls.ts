import type { Link } from './link';
import { channelsOf, type ShardCall, type ShardReply } from './protocol';
import type { Roster } from './roster';
import { BEATS_UNTIL_LOST, pause } from './time';
import { pack, unpack } from './values';

const POLL_SECONDS = 0.1;

interface OpenCall {
  readonly worker: string;
  readonly resolve: (reply: object | undefined) => void;
  readonly reject: (error: Error) => void;
  beats: number;
}

/** A run's calls to its shards. None is sent twice: a shard that does not reply counts as lost. */
export class ShardCalls {
  private readonly open = new Map<number, OpenCall>();
  private nextTicket = 0;
  private placed = 0;
  private isOver = false;

  constructor(
    private readonly link: Link,
    private readonly run: string,
    private readonly roster: Roster,
  ) {}

  /** The workers take shards in turn. */
  place(): (call: object) => Promise<object | undefined> {
    const home = this.chooseWorker();
    return async (call) => {
      const worker = await home;
      return worker === undefined || this.isOver ? undefined : this.send(worker, call);
    };
  }

  accept({ ticket, reply, error }: ShardReply): void {
    const call = this.open.get(ticket);
    this.open.delete(ticket);
    if (error === undefined) call?.resolve(unpack(reply) as object | undefined);
    else call?.reject(new Error(`${error} (worker ${call.worker})`));
  }

  beat(): void {
    for (const [ticket, call] of this.open)
      if (++call.beats > BEATS_UNTIL_LOST) this.giveUp(ticket);
  }

  end(): void {
    this.isOver = true;
    for (const { resolve } of this.open.values()) resolve(undefined);
    this.open.clear();
  }

  /** The roster keeps a worker for a while after it has gone, but Redis knows at once. */
  private async chooseWorker(): Promise<string | undefined> {
    const { roster, link } = this;
    const turn = this.placed++;
    while (!this.isOver) {
      const worker = roster.names.at(turn % roster.size);
      if (worker === undefined) await pause(POLL_SECONDS);
      else if (await link.hasListeners(channelsOf(link.address).callsTo(worker)).catch(() => true))
        return worker;
      else roster.drop(worker);
    }
    return undefined;
  }

  private send(worker: string, call: object): Promise<object | undefined> {
    const { link, run } = this;
    const ticket = this.nextTicket++;
    const message: ShardCall = { run, ticket, call: pack(call, Infinity) };
    return new Promise((resolve, reject) => {
      this.open.set(ticket, { worker, resolve, reject, beats: 0 });
      link.send(channelsOf(link.address).callsTo(worker), message).then((listeners) => {
        if (listeners === 0) this.giveUp(ticket);
      }, link.note);
    });
  }

  private giveUp(ticket: number): void {
    const call = this.open.get(ticket);
    if (!call) return;
    this.open.delete(ticket);
    this.roster.drop(call.worker);
    call.resolve(undefined);
  }
}
