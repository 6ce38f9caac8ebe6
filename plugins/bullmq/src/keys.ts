import type { Link } from './link';
import { channelsOf, PREFIX } from './protocol';

/** For when a run is killed and no worker is left to clear up after it. */
const EXPIRY_SECONDS = 600;

/** What BullMQ keeps for a queue beside its jobs. Locks expire by themselves. */
const QUEUE_KEYS = ['meta', 'id', 'events', 'marker', 'wait', 'active', 'stalled'];

const RENEW = `
  local found = {}
  for i, key in ipairs(KEYS) do found[i] = redis.call('EXPIRE', key, ARGV[1]) end
  return found`;

// In one step, or a run that starts just then would lose its first jobs.
const DELETE_IF_UNUSED = `
  if redis.call('PUBSUB', 'NUMSUB', ARGV[1])[2] > 0 then return 0 end
  for _, key in ipairs(KEYS) do redis.call('DEL', key) end
  return 1`;

const keyOf = (fingerprint: string, name: string) => `${PREFIX}:${fingerprint}:${name}`;
const QUEUE_KEY = new RegExp(`^${PREFIX}:([0-9a-f]{16}):`);

/** Puts off the expiry of a queue and of these jobs, and tells for each job whether it is there. */
export async function renew(link: Link, fingerprint: string, jobs: string[]): Promise<boolean[]> {
  const keys = [...jobs, ...QUEUE_KEYS].map((name) => keyOf(fingerprint, name));
  const found = (await link.redis.eval(RENEW, keys.length, ...keys, EXPIRY_SECONDS)) as number[];
  return jobs.map((_, i) => found[i] === 1);
}

/** Whether a queue has outlived its last run. */
export async function isDeserted(link: Link, fingerprint: string): Promise<boolean> {
  if (await link.hasListeners(channelsOf(link.address).usersOf(fingerprint))) return false;
  return (await link.redis.exists(QUEUE_KEYS.map((name) => keyOf(fingerprint, name)))) > 0;
}

/** Deletes every queue that no run uses. BullMQ's `obliterate` cannot be made to depend on that. */
export async function sweep(link: Link): Promise<void> {
  const { usersOf } = channelsOf(link.address);
  let hasDeleted = false;
  for (const [fingerprint, keys] of await keysByQueue(link)) {
    if (await link.redis.eval(DELETE_IF_UNUSED, keys.length, ...keys, usersOf(fingerprint)))
      hasDeleted = true;
  }
  // A worker may have taken a job, and so made keys, since they were listed.
  if (hasDeleted) await sweep(link);
}

async function keysByQueue({ redis }: Link): Promise<Map<string, string[]>> {
  const queues = new Map<string, string[]>();
  let cursor = '0';
  do {
    let keys;
    [cursor, keys] = await redis.scan(cursor, 'MATCH', `${PREFIX}:*`, 'COUNT', 10_000);
    for (const key of keys) {
      const fingerprint = QUEUE_KEY.exec(key)?.[1];
      if (fingerprint === undefined) continue;
      const known = queues.get(fingerprint) ?? [];
      known.push(key);
      queues.set(fingerprint, known);
    }
  } while (cursor !== '0');
  return queues;
}
