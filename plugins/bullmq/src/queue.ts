import {
  InputError,
  type Evaluator,
  type EvaluatorContext,
  type Logger,
  type Outcome,
} from '@globalts/core';
import { z } from 'zod';
import type { QueueClient } from './client';
import type { ServerSetup } from './server';

const parameters = z.object({
  // It is checked where it is used, so that no message here can show its password.
  url: z.string().meta({ description: 'The `redis://` URL that the workers serve.', secret: true }),
});

/** A run that stalls must say why, also where nobody asked for a log. */
const WARNINGS_ONLY: Logger = {
  debug: () => undefined,
  info: () => undefined,
  warn: (message) => process.emitWarning(message),
};

export class Queue implements Evaluator {
  static readonly description =
    'Sends each point through Redis to one of the `globalts worker`s, on any machine.';
  static readonly parameters = parameters;

  private client: QueueClient | undefined = undefined;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  /** The threads of the workers that were there when the run began. */
  get workers(): number {
    return Math.max(1, this.client?.workers ?? 1);
  }

  async beginRun(context: EvaluatorContext): Promise<void> {
    const { terms, signal, logger = WARNINGS_ONLY } = context;
    const { QueueClient } = await import('./client').catch(explainMissing);
    const [{ url }, fingerprint] = [this.settings, await context.fingerprint()];
    this.client = await QueueClient.join({ url, fingerprint, terms, signal, logger });
  }

  evaluate(x: number[]): Promise<Outcome> {
    if (!this.client) throw new Error('Queue evaluates only within a run.');
    return this.client.evaluate(x);
  }

  /** A worker loads no module that a message names. */
  placeShard(isBuiltIn: boolean): ReturnType<NonNullable<Evaluator['placeShard']>> {
    return isBuiltIn ? this.client?.shards.place() : undefined;
  }

  async close(): Promise<void> {
    await this.client?.close();
  }
}

/** The other end: evaluates points for the runs on a queue, until the signal fires. */
export async function serveQueue(setup: ServerSetup): Promise<void> {
  const { QueueServer } = await import('./server').catch(explainMissing);
  await QueueServer.serve(setup);
}

function explainMissing(cause: unknown): never {
  if ((cause as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw cause;
  throw new InputError(
    'A queue needs two more packages. Install them beside globalts: npm install bullmq@6 ioredis@6',
    { cause },
  );
}
