// Each problem has one BullMQ queue, which all its runs share, and each point is a job there.
// Everything else goes over channels, which need no keys, and Redis knows at once when a listener
// dies: a run is alive for as long as it listens. Any job or message may be lost, so a run calls the
// roll at every beat, and posts again what neither Redis nor a worker holds.
import { z } from 'zod';
import type { Address } from './address';
import { packed, unpack } from './values';

export const PREFIX = 'globalts';

/** Unlike keys, channels are common to all databases. */
export function channelsOf({ options: { db } }: Address) {
  const scope = `${PREFIX}:${db}`;
  return {
    /** All workers listen here. */
    calls: `${scope}:calls`,
    /** One worker listens here, for the shards that it holds. */
    callsTo: (worker: string) => `${scope}:worker:${worker}`,
    reportsTo: (run: string) => `${scope}:run:${run}`,
    /** Silent. The runs of a problem listen here so that they can be counted. */
    usersOf: (fingerprint: string) => `${scope}:problem:${fingerprint}`,
  };
}

const hash = z.string().regex(/^[0-9a-f]{1,64}$/);
const ticket = z.int().min(0);
const worker = z.string().max(300);

/** Where a job's answer goes. */
export const sender = z.object({ run: hash, ticket });

/** All that a job holds. */
export const order = z.strictObject({
  ...sender.shape,
  x: packed.transform(unpack).pipe(z.array(z.number()).min(1)),
  terms: z.strictObject({
    sparesObjective: z.boolean(),
    equalityTolerance: z.number().min(0),
    timeoutSeconds: z.number().positive().optional(),
  }),
});

/** From a run to all workers. */
export const call = z.object({ kind: z.enum(['roll', 'end']), run: hash, fingerprint: hash });

/** From a run to the worker that holds one of its shards. */
export const shardCall = z.object({ ...sender.shape, call: packed });

const presence = z.object({
  kind: z.literal('present'),
  worker,
  fingerprint: hash,
  threads: z.int().min(1),
  /** The run's points that it is evaluating, or has yet to answer. */
  holds: z.array(ticket),
});

const verdict = z.union([
  z.object({ outcome: packed }),
  z.object({ error: z.enum(['point', 'objective', 'evaluator']), message: z.string() }),
]);

const answer = z.object({ kind: z.literal('answer'), worker, ticket, verdict });

/** A job came back from a worker that seemed dead. Only the run can tell whether it was. */
const stalled = z.object({ kind: z.literal('stalled'), ticket });

const shardReply = z.object({
  kind: z.literal('reply'),
  ticket,
  reply: packed,
  error: z.string().optional(),
});

/** From a worker to one run. */
export const report = z.discriminatedUnion('kind', [presence, answer, stalled, shardReply]);

export type Order = z.output<typeof order>;
export type Terms = Order['terms'];
export type Call = z.output<typeof call>;
export type ShardCall = z.output<typeof shardCall>;
export type ShardReply = z.output<typeof shardReply>;
export type Presence = z.output<typeof presence>;
export type Verdict = z.output<typeof verdict>;
export type Answer = z.output<typeof answer>;
