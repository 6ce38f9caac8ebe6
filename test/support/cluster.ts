import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { Redis } from 'ioredis';
import { expect, onTestFinished, vi } from 'vitest';
import { folderWith, inRepository, startCli } from './files';
import { timeless } from './objectives';
import { freePort, startRedisServer } from './redis-server';
import { requireProgram } from './tools';

export const HELD = inRepository('test/fixtures/held.mjs');
const OPTIONS = { optimizer: 'PGlobal', seed: 1, parallelism: 3, maxEvaluations: 150 };

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });
export { timeless };
export const inline = async (options = {}, module = HELD) =>
  timeless(await minimize({ module }, { ...OPTIONS, ...options }));

/** Stops the clock by which a run counts its beats. It then moves only in `passBeats` and `eventually`. */
export function useFakeBeats() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}

/** A Redis and a folder for its workers, until the test ends. */
export async function startCluster(context, { files = {}, settings = '', redisArgs = [] } = {}) {
  requireProgram(context, 'redis-server');
  const port = await freePort();
  const startServer = () => startRedisServer(['--port', `${port}`, ...redisArgs]);
  let server = await startServer();
  onTestFinished(() => void server.kill('SIGKILL'));
  const folder = folderWith(files);
  const url = `redis://127.0.0.1:${port}?${settings}`;
  const read = (name) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : '';

  const log = [];
  const logAs = (level) => (message) => log.push(`${level}: ${message}`);
  const logger = { debug: logAs('debug'), info: logAs('info'), warn: logAs('warn') };

  const nextBeat = () =>
    vi.advanceTimersByTime(200 * Number(new URLSearchParams(settings).get('lostSeconds')));

  async function withRedis(use) {
    const redis = new Redis(port, '127.0.0.1');
    try {
      return await use(redis);
    } finally {
      redis.disconnect();
    }
  }

  return {
    port,
    url,
    folder,
    read,
    withRedis,
    log: () => log.join('\n'),
    keys: () => withRedis((redis) => redis.keys('*')),
    calls: () => read('calls').split('\n').slice(0, -1),
    untilHeld: (count = 1) =>
      eventually(() => expect(read('held').length).toBeGreaterThanOrEqual(count)),
    /** Under `useFakeBeats`: lets so many beats pass, each with its roll call answered unless Redis is `silent`. */
    passBeats: (count, { silent = false } = {}) =>
      silent
        ? Array.from({ length: count }, nextBeat)
        : withRedis(async (redis) => {
            let answers = 0;
            redis.on('pmessage', (_, __, text) => (answers += text.includes('"present"')));
            await redis.psubscribe('*');
            for (let beat = 0; beat < count; beat++) {
              const before = answers;
              nextBeat();
              await eventually(() => expect(answers).toBeGreaterThan(before));
            }
          }),
    release: () => writeFileSync(join(folder, 'release'), ''),
    killRedis: () => (server.kill('SIGKILL'), once(server, 'close')),
    signalRedis: (signal) => server.kill(signal),
    restartRedis: async () => void (server = await startServer()),

    async startWorker({ problem = HELD, holdAt = Infinity, threads = 1, queue = url } = {}) {
      const args = ['worker', problem, '--queue', queue, '--threads', `${threads}`];
      const worker = startCli([...args, '--log-level', 'debug'], folder, { HOLD_AT: `${holdAt}` });
      await eventually(() => expect(worker.output.stderr).toContain(' serves '));
      return worker;
    },

    async run(options = {}, module = HELD) {
      const end = new AbortController();
      onTestFinished(() => end.abort());
      const all = { ...OPTIONS, queue: url, logger, signal: end.signal, ...options };
      return timeless(await minimize({ module }, all));
    },

    startRun(args = [], queue = url) {
      const flags = `-o PGlobal --seed 1 --parallelism 3 --max-evaluations 150 --json`.split(' ');
      return startCli(['run', HELD, '--queue', queue, ...flags, ...args], folder);
    },
  };
}
