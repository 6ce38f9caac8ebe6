import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { evaluatorChecks } from 'globalts/testing';
import { describe, expect, test } from 'vitest';
import { eventually, HELD, inline, startCluster, timeless } from '../../../test/support/cluster';
import { cli, folderWith, inRepository, start } from '../../../test/support/files';
import { freePort } from '../../../test/support/redis-server';
import { requireProgram } from '../../../test/support/tools';

describe('a run on a queue', () => {
  test('equals an inline run, alone or beside another, and leaves no keys', async (context) => {
    const cluster = await startCluster(context);
    await Promise.all([cluster.startWorker({ threads: 2 }), cluster.startWorker()]);

    expect(await cluster.run({ parallelism: undefined })).toEqual(await inline({ parallelism: 3 }));
    expect(cluster.calls()).toHaveLength(150);
    expect(await cluster.keys()).toEqual([]);

    const pair = [
      { seed: 2, maxEvaluations: 400 },
      { seed: 3, target: 10 },
    ];
    expect(await Promise.all(pair.map((options) => cluster.run(options)))).toEqual(
      await Promise.all(pair.map((options) => inline(options))),
    );
    expect(await cluster.keys()).toEqual([]);
  });

  test('passes on whatever the objective does', async (context) => {
    const cluster = await startCluster(context, {
      files: {
        'moody.mjs': `export default { bounds: [[0, 10]], objective([x]) {
          if (x === 1) throw new Error('out of licences');
          if (x === 2) return '2';
          if (x === 3) return undefined;
          if (x === 4) process.exit(1);
          if (x === 5) for (;;);
          if (x === 6) return NaN;
          return -0;
        } };`,
      },
    });
    const problem = join(cluster.folder, 'moody.mjs');
    await cluster.startWorker({ problem });
    const from = (x, options = {}) =>
      cluster.run({ start: [x], maxEvaluations: 3, parallelism: 1, ...options }, problem);

    await expect(from(1)).rejects.toThrow('out of licences');
    await expect(from(2)).rejects.toThrow('must return a number, but returned "2"');
    await expect(from(3)).rejects.toThrow('must return a number, but returned undefined');
    const oneFailure = { failures: 1, evaluations: 3, value: -0 };
    expect(await from(1, { onError: 'skip' })).toMatchObject(oneFailure);
    expect(await from(4)).toMatchObject(oneFailure);
    expect(await from(5, { timeoutSeconds: 1 })).toMatchObject(oneFailure);
    expect(await from(6)).toMatchObject(oneFailure);
    expect(await cluster.keys()).toEqual([]);
  });

  test('serves constraints and external programs side by side', async (context) => {
    const command = [process.execPath, 'square.cjs'];
    const cluster = await startCluster(context, {
      files: {
        'square.cjs': `require('readline').createInterface(process.stdin)
          .on('line', (line) => console.log(JSON.parse(line)[0] ** 2));`,
        'square.json': JSON.stringify({ command, persistent: true, bounds: [[-1, 2]] }),
        'wall.mjs': `export default {
          bounds: [[-1, 2]], objective: ([x]) => x, inequalities: [([x]) => 1 - x] };`,
      },
    });
    const problems = ['square.json', 'wall.mjs'].map((name) => join(cluster.folder, name));
    await Promise.all(problems.map((problem) => cluster.startWorker({ problem })));
    expect(await Promise.all(problems.map((problem) => cluster.run({}, problem)))).toEqual(
      await Promise.all(problems.map((problem) => inline({}, problem))),
    );
  });

  test('is told of a job that holds more than a point', async (context) => {
    const cluster = await startCluster(context);
    const worker = await cluster.startWorker();
    const [, fingerprint] = /fingerprint (\w+)/.exec(worker.output.stderr);
    const terms = { sparesObjective: false, equalityTolerance: 0 };
    const jobs = [
      'nonsense',
      { run: 'ab', ticket: 0, terms, x: [{ text: '--help' }] },
      { run: 'ab', ticket: 1, terms, x: ['NaN'] },
      { run: 'ab', ticket: 2, terms, x: [1, 1], module: './other.mjs' },
      { run: 'ab', ticket: 3, terms, x: [1, 1] },
    ];
    const verdicts = [];
    await cluster.withRedis(async (connection) => {
      connection.on('message', (_, text) => verdicts.push(JSON.parse(text).verdict));
      await connection.subscribe('globalts:0:run:ab', `globalts:0:problem:${fingerprint}`);
      await cluster.withRedis((connection) =>
        new Queue(fingerprint, { connection, prefix: 'globalts' }).addBulk(
          jobs.map((data) => ({ name: 'evaluate', data })),
        ),
      );
      await eventually(() => expect(verdicts).toHaveLength(4));
    });
    const refusal = { error: 'evaluator', message: expect.stringContaining('malformed') };
    expect(verdicts).toEqual([refusal, refusal, refusal, { outcome: 0 }]);
    expect(cluster.calls()).toEqual(['[1,1]']);
  });
});

describe('a protected Redis', () => {
  test('takes a password, which is never shown', async (context) => {
    const password = 'sesame@/#1';
    const cluster = await startCluster(context, { redisArgs: ['--requirepass', password] });
    const urlWith = (word) => `redis://:${encodeURIComponent(word)}@127.0.0.1:${cluster.port}/2`;
    const queue = urlWith(password);
    const worker = await cluster.startWorker({ queue });
    const [right, wrong, mistyped] = await Promise.all([
      cluster.startRun(['--journal', 'journal', '--log-level', 'debug'], queue).ended,
      cli(['worker', HELD, '--queue', urlWith('sesame2')]),
      cluster.startRun([`--qeue=${queue}`]).ended,
    ]);

    expect(timeless(JSON.parse(right.stdout))).toEqual(await inline());
    expect(wrong).toMatchObject({ code: 1, stderr: expect.stringContaining('WRONGPASS') });
    expect(mistyped.code).toBe(2);
    await expect(cluster.run()).rejects.toThrow("check the URL's user, password");
    const written = [right, wrong, mistyped, worker.output, cluster.read('journal')];
    expect(JSON.stringify(written)).not.toContain('sesame');
  });

  test('speaks TLS, and checks the certificate', async (context) => {
    requireProgram(context, 'openssl');
    const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folderWith(), name));
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-out', cert, '-keyout', key], {
      stdio: 'pipe',
    });
    const port = await freePort();
    const tls = { port, 'cert-file': cert, 'key-file': key, 'ca-cert-file': cert };
    const cluster = await startCluster(context, {
      redisArgs: Object.entries(tls).flatMap(([name, value]) => [`--tls-${name}`, `${value}`]),
    });
    const untrusting = `rediss://127.0.0.1:${port}?${new URLSearchParams({ cert, key })}`;
    const queue = `${untrusting}&${new URLSearchParams({ ca: cert })}`;
    await cluster.startWorker({ queue });

    expect(await cluster.run({ queue })).toEqual(await inline());
    await expect(cluster.run({ queue: `${untrusting}&waitSeconds=1` })).rejects.toThrow(
      /self.signed certificate/,
    );
  });
});

describe('a run that cannot start says why:', () => {
  test('Redis is unreachable', async () => {
    const port = await freePort();
    const queue = `redis://:sesame@127.0.0.1:${port}?waitSeconds=1`;
    const commands = ['run', 'worker'].map((command) => cli([command, HELD, '--queue', queue]));
    for (const { code, stderr } of await Promise.all(commands)) {
      expect(code).toBe(1);
      expect(stderr).toContain(`Redis at 127.0.0.1:${port} could not be reached within 1 s`);
      expect(stderr).not.toContain('sesame');
    }
  });

  test('no worker comes, or only one with another problem', async (context) => {
    const files = { 'other.mjs': 'export default ([x]) => x;' };
    const cluster = await startCluster(context, { files, settings: 'waitSeconds=1' });
    await expect(cluster.run()).rejects.toThrow(/No worker .* within 1 s. Start one with/);

    const worker = await cluster.startWorker({ problem: 'other.mjs' });
    await expect(cluster.run()).rejects.toThrow(/No worker .* has another problem.* fingerprint/);
    await eventually(() => expect(worker.output.stderr).toMatch(/warn: .* has another problem/));
    expect(await cluster.keys()).toEqual([]);
  });

  test('it is aborted while it waits', async (context) => {
    const cluster = await startCluster(context, { settings: 'waitSeconds=1000' });
    const controller = new AbortController();
    const running = cluster.run({ signal: controller.signal });
    await eventually(() => expect(cluster.log()).toContain('waiting up to 1000 s'));
    controller.abort();
    await expect(running).rejects.toThrow(/abort/);
  });

  test('the optional packages are missing', async () => {
    const manifest = readFileSync(inRepository('package.json'), 'utf8');
    const folder = folderWith({ 'package.json': manifest });
    cpSync(inRepository('dist'), join(folder, 'dist'), { recursive: true });
    for (const name of Object.keys(JSON.parse(manifest).dependencies)) {
      const link = join(folder, 'node_modules', name);
      mkdirSync(join(link, '..'), { recursive: true });
      symlinkSync(inRepository(`node_modules/${name}`), link, 'junction');
    }
    const run = (...args) =>
      start(
        process.execPath,
        ['dist/cli.js', 'run', HELD, '--max-evaluations', '9', ...args],
        folder,
      ).ended;
    const queue = `redis://127.0.0.1:${await freePort()}`;
    const [plain, queued] = await Promise.all([run(), run('--queue', queue)]);
    expect(plain.code).toBe(0);
    expect(queued).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('npm install bullmq'),
    });
  });
});

test('Queue passes the checks for evaluators, and its URL stays out of the log', async (context) => {
  const { url, run, log, startWorker } = await startCluster(context);
  const evaluator = { module: 'Queue', url };
  for (const check of evaluatorChecks(evaluator)) await check.run();

  await startWorker();
  const optimizer = { module: 'PGlobal', evaluator };
  expect(await run({ queue: undefined, optimizer })).toEqual(await inline());
  expect(log()).toContain('"evaluator":{"module":"Queue"}');
});

test('a module with a history gives the inline result on a queue', async (context) => {
  const { run, startWorker } = await startCluster(context);
  const [problem, optimizer] = ['beam.js', 'config.json'].map((name) =>
    inRepository(`examples/history-plugin/${name}`),
  );
  await startWorker({ problem });
  expect(await run({ optimizer }, problem)).toEqual(await inline({ optimizer }, problem));
});
