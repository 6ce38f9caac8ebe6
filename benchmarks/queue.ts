// Evaluations a second through a Redis on loopback with an objective that costs nothing, beside
// plain BullMQ jobs that are awaited one by one, and how soon a killed worker's point is redone.
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type * as BullMq from 'bullmq';
import { minimize, type MinimizeOptions } from 'globalts';
import { freePort, startRedisServer } from '../test/support/redis-server';
import { printTable, secondsFor } from './support/report';

const EVALUATIONS = Number(process.argv[2] ?? 4000);
const POINTS_PER_WORKER = 8;

const { Queue, QueueEvents } = createRequire(import.meta.url)('bullmq') as typeof BullMq;
const cli = fileURLToPath(new URL('./cli.js', import.meta.resolve('globalts')));
const module = fileURLToPath(new URL('./objectives/instant-sphere.js', import.meta.url));

const connection = { host: '127.0.0.1', port: await freePort() };
const queue = `redis://${connection.host}:${connection.port}`;
const redis = await startRedisServer(['--port', String(connection.port)]);

const OUR_WORKER = [cli, 'worker', module, '--queue', queue];
const PLAIN_WORKER = [
  '--input-type=commonjs',
  '--eval',
  `new (require('bullmq').Worker)('plain', async ({ data }) => data[0], ${JSON.stringify({ connection })})
    .on('ready', () => console.error('ready'))`,
];

/** A worker's first line on stderr says that it is ready. */
async function withWorkers<T>(
  count: number,
  args: string[],
  work: (workers: ChildProcess[]) => Promise<T>,
): Promise<T> {
  const workers = Array.from({ length: count }, () => spawn(process.execPath, args));
  try {
    await Promise.all(workers.map(({ stderr }) => once(stderr, 'data')));
    return await work(workers);
  } finally {
    for (const worker of workers) worker.kill('SIGKILL');
  }
}

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  const info = execFileSync('redis-cli', ['-p', String(connection.port), 'info', 'cpu']);
  const parts = [...String(info).matchAll(/used_cpu_(?:sys|user):([\d.]+)/g)];
  return {
    coordinator: (user + system) / 1e6,
    redis: parts.reduce((sum, [, seconds]) => sum + Number(seconds), 0),
  };
}

/** After a warm-up: the rate, and the processor seconds that an evaluation costs. */
async function measure(run: (evaluations: number) => Promise<unknown>) {
  await run(EVALUATIONS / 10);
  const before = cpuSeconds();
  const seconds = await secondsFor(() => run(EVALUATIONS));
  const after = cpuSeconds();
  return {
    rate: EVALUATIONS / seconds,
    coordinator: (after.coordinator - before.coordinator) / EVALUATIONS,
    redis: (after.redis - before.redis) / EVALUATIONS,
  };
}

function runOurs(options: MinimizeOptions) {
  const optimizer = { module: 'PGlobal', patience: 0 };
  return minimize({ module }, { queue, optimizer, seed: 1, ...options });
}

async function runPlain(evaluations: number, parallelism: number): Promise<void> {
  const jobs = new Queue('plain', { connection });
  // By default it misses the jobs that finish before it has begun to listen.
  const events = new QueueEvents('plain', { connection, lastEventId: '0-0' });
  jobs.setMaxListeners(Infinity);
  await events.waitUntilReady();
  let left = evaluations;
  const lane = async () => {
    while (left-- > 0) await (await jobs.add('evaluate', [1, 2, 3, 4])).waitUntilFinished(events);
  };
  await Promise.all(Array.from({ length: parallelism }, lane));
  await jobs.obliterate({ force: true });
  await Promise.all([jobs.close(), events.close()]);
}

/** A busy worker nearly always holds a job, and an ordered run cannot end without that one. */
async function secondsToRecover([victim]: ChildProcess[]): Promise<number> {
  let killedAt = NaN;
  await runOurs({
    maxEvaluations: 1000,
    parallelism: 2 * POINTS_PER_WORKER,
    onProgress() {
      if (victim.killed) return;
      victim.kill('SIGKILL');
      killedAt = performance.now();
    },
  });
  return (performance.now() - killedAt) / 1000;
}

try {
  const rows = [];
  for (const count of [1, 2, 8]) {
    const parallelism = count * POINTS_PER_WORKER;
    const ours = await withWorkers(count, OUR_WORKER, () =>
      measure((maxEvaluations) => runOurs({ maxEvaluations, parallelism })),
    );
    const plain = await withWorkers(count, PLAIN_WORKER, () =>
      measure((evaluations) => runPlain(evaluations, parallelism)),
    );
    rows.push({ count, ...ours, share: ours.rate / plain.rate });
  }
  printTable(
    ['workers', 'evaluations/s', 'ratio to plain BullMQ', 'coordinator, µs', 'Redis, µs'],
    rows.map(({ count, rate, share, coordinator, redis }) => [
      count,
      rate.toFixed(0),
      share.toFixed(2),
      (1e6 * coordinator).toFixed(0),
      (1e6 * redis).toFixed(0),
    ]),
  );
  const fed = Math.max(...rows.map(({ rate }) => rate));
  console.log(`At one second an evaluation, the best rate feeds ${fed.toFixed(0)} workers.`);
  const recovery = await withWorkers(2, OUR_WORKER, secondsToRecover);
  console.log(`A run ended ${recovery.toFixed(1)} s after one of its two workers was killed.`);
} finally {
  redis.kill();
}
