import { RunError, type Logger } from '@globalts/core';
import { Redis } from 'ioredis';
import type { z } from 'zod';
import type { Address } from './address';
import { messageOf } from './messages';
import { pause } from './time';

/** Enough for a Redis that was started at the same moment. */
const CONNECT_SECONDS = 5;
const RECONNECT_MS = 250;
const POLL_SECONDS = 0.01;

/** Whether Redis itself said no, as opposed to a connection that broke. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

/** Others may pass, as when Redis is loading, full, busy or short of replicas. */
export function isFinalRefusal(error: unknown): boolean {
  const isPassing =
    /\b(LOADING|BUSY|NOREPLICAS|OOM|READONLY|MISCONF|MASTERDOWN|TRYAGAIN|CLUSTERDOWN|EXECABORT|UNBLOCKED|NOSCRIPT)\b|max number of clients/;
  return isRefusal(error) && !isPassing.test(messageOf(error));
}

/** A pair of connections to Redis, for commands and for listening. Both come back by themselves. */
export class Link {
  readonly redis: Redis;
  private readonly subscriber: Redis;
  private lastError: unknown;

  private constructor(
    readonly address: Address,
    private readonly logger: Logger,
  ) {
    this.redis = new Redis({
      ...address.options,
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
      disconnectTimeout: 0,
    });
    this.subscriber = this.redis.duplicate();
    for (const client of [this.redis, this.subscriber])
      client.on('error', (error) => (this.lastError = error));
  }

  /** Resolves when connected, or when the signal fires. */
  static async open(address: Address, logger: Logger, signal?: AbortSignal): Promise<Link> {
    const link = new Link(address, logger);
    const patience = Math.min(CONNECT_SECONDS, address.times.waitSeconds);
    for (let waited = 0; !signal?.aborted; waited += POLL_SECONDS) {
      const isRefused = isFinalRefusal(link.lastError);
      if (link.isUp && !isRefused) break;
      if (isRefused || waited >= patience) {
        link.close();
        const reason = link.describe(link.lastError ?? 'no answer');
        throw new RunError(
          isRefused
            ? `Redis at ${address.label} refused the connection; check the URL's user, password and database: ${reason}`
            : `Redis at ${address.label} could not be reached within ${patience} s: ${reason}`,
        );
      }
      await pause(POLL_SECONDS);
    }
    link.reportOutages();
    return link;
  }

  get isUp(): boolean {
    return this.redis.status === 'ready' && this.subscriber.status === 'ready';
  }

  /** Subscriptions outlast a reconnection, but what is sent meanwhile is missed. */
  async listen<T>(channel: string, schema: z.ZodType<T>, hear: (message: T) => void) {
    this.subscriber.on('message', (from: string, text: string) => {
      if (from !== channel) return;
      const { success, data } = schema.safeParse(parseJson(text));
      if (success) hear(data);
      else this.logger.warn(`Ignored a malformed message on ${channel}.`);
    });
    await this.subscriber.subscribe(channel);
  }

  async stopListening(): Promise<void> {
    await this.subscriber.unsubscribe();
  }

  /** Resolves to the number of listeners. */
  send(channel: string, message: object): Promise<number> {
    return this.redis.publish(channel, JSON.stringify(message));
  }

  async hasListeners(channel: string): Promise<boolean> {
    const [, count] = await this.redis.pubsub('NUMSUB', channel);
    return Number(count) > 0;
  }

  /** The driver's errors carry the command that failed, AUTH too, so only this text may travel on. */
  describe(error: unknown): string {
    const { password } = this.address.options;
    // A host with several addresses fails once for each.
    const text = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    return password === undefined ? text : text.replaceAll(password, '***');
  }

  /** For errors that the next beat makes up for. */
  readonly note = (error: unknown): void => {
    this.logger.debug(`Queue: ${this.describe(error)}`);
  };

  close(): void {
    this.redis.disconnect();
    this.subscriber.disconnect();
  }

  private reportOutages(): void {
    const { label } = this.address;
    this.redis.once('reconnecting', () => {
      this.logger.warn(`The connection to Redis at ${label} is lost. Reconnecting.`);
      this.redis.once('ready', () => {
        this.logger.info(`Redis at ${label} is back.`);
        this.reportOutages();
      });
    });
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
