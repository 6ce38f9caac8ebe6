import { expect, test } from 'vitest';
import {
  eventually,
  HELD,
  inline,
  startCluster,
  timeless,
  useFakeBeats,
} from '../../../test/support/cluster';
import { start } from '../../../test/support/files';

const settings = 'lostSeconds=2';
const countOf = (calls, call) => calls.filter((other) => other === call).length;

test('the point of a killed worker goes to one that joins later', async (context) => {
  const cluster = await startCluster(context, { settings });
  const first = await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  first.child.kill('SIGKILL');
  await eventually(() => expect(cluster.log()).toContain('warn: No worker is left'));
  await cluster.startWorker();

  expect(await running).toEqual(await inline());
  expect(countOf(cluster.calls(), cluster.calls()[19])).toBe(2);
  expect(await cluster.keys()).toEqual([]);
});

test('a worker that is stopped hands its point back', async (context) => {
  const cluster = await startCluster(context, { settings: 'lostSeconds=1000' });
  const first = await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  first.child.kill('SIGTERM');
  await cluster.startWorker();

  expect(await running).toEqual(await inline());
  expect(await first.ended).toMatchObject({ code: 130 });
  expect(cluster.calls()).toHaveLength(151);
});

test('a worker that wakes up after it was taken for lost is not counted twice', async (context) => {
  const cluster = await startCluster(context, { settings: 'lostSeconds=1' });
  const sleeper = await cluster.startWorker({ holdAt: 1 });
  const running = cluster.run({ parallelism: 1 });
  await cluster.untilHeld();
  sleeper.child.kill('SIGSTOP');
  await cluster.startWorker({ holdAt: 10 });
  await cluster.untilHeld(2);
  sleeper.child.kill('SIGCONT');
  cluster.release();
  expect(await running).toEqual(await inline({ parallelism: 1 }));
});

test('a long evaluation is not taken for lost, even if Redis restarts empty', async (context) => {
  useFakeBeats();
  const cluster = await startCluster(context, { settings });
  await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  const long = cluster.calls()[19];
  await cluster.passBeats(9);
  await cluster.killRedis();
  await cluster.restartRedis();
  await eventually(() => expect(cluster.log()).toMatch(/Posting \d lost point/));
  cluster.release();

  expect(await running).toEqual(await inline());
  expect(countOf(cluster.calls(), long)).toBe(1);
  expect(cluster.log()).toContain('is lost. Reconnecting');
  expect(await cluster.keys()).toEqual([]);
});

test('a value that is found while Redis is down is delivered later', async (context) => {
  // On a busy machine the worker needs some seconds to connect again.
  const cluster = await startCluster(context, { settings: 'lostSeconds=10' });
  await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  await cluster.killRedis();
  cluster.release();
  await eventually(() => expect(cluster.read('released')).not.toBe(''));
  await cluster.restartRedis();

  expect(await running).toEqual(await inline());
  expect(countOf(cluster.calls(), cluster.calls()[19])).toBe(1);
});

test('a Redis that pauses restarts no evaluation', async (context) => {
  useFakeBeats();
  const cluster = await startCluster(context, { settings: 'lostSeconds=1' });
  await cluster.startWorker({ holdAt: 20 });
  await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  cluster.signalRedis('SIGSTOP');
  cluster.passBeats(15, { silent: true });
  cluster.signalRedis('SIGCONT');
  await cluster.passBeats(8);
  cluster.release();
  expect(await running).toEqual(await inline());
  expect(cluster.calls()).toHaveLength(150);
});

test('a Redis that refuses writes for a while loses no evaluation', async (context) => {
  const cluster = await startCluster(context, { settings });
  const needReplicas = (count) =>
    cluster.withRedis((redis) => redis.config('SET', 'min-replicas-to-write', count));
  await cluster.startWorker({ holdAt: 20 });
  const running = cluster.run();
  await cluster.untilHeld();
  await needReplicas(1);
  cluster.release();
  await eventually(() => expect(cluster.log()).toContain('refused a command'));
  await needReplicas(0);
  expect(await running).toEqual(await inline());
  expect(cluster.calls()).toHaveLength(150);
});

test('a run gives up on a Redis that stays away, and lets its process end', async (context) => {
  const cluster = await startCluster(context, { settings: 'lostSeconds=2&outageSeconds=1' });
  await cluster.startWorker({ holdAt: 20 });
  const script = `import { minimize } from 'globalts';
    await minimize({ module: process.argv[1] }, { queue: process.argv[2] })
      .catch(({ message, result }) => console.log(message, result.value < Infinity));`;
  const { ended } = start(process.execPath, [
    '--input-type=module',
    '-e',
    script,
    HELD,
    cluster.url,
  ]);
  await cluster.untilHeld();
  await cluster.killRedis();
  expect(await ended).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/cannot be reached, and the run has waited 1 s.* true/),
  });
});

test('a point that kills its workers fails after the third', async (context) => {
  const files = {
    'deadly.mjs': `export default { bounds: [[0, 10]],
      objective: ([x]) => (x === 5 ? process.kill(process.pid, 'SIGKILL') : x) };`,
  };
  const cluster = await startCluster(context, { files, settings: 'lostSeconds=1' });
  const problem = `${cluster.folder}/deadly.mjs`;
  const workers = await Promise.all([1, 2, 3, 4].map(() => cluster.startWorker({ problem })));

  const result = await cluster.run({ start: [5], maxEvaluations: 9, parallelism: 1 }, problem);
  expect(result).toMatchObject({ evaluations: 9, failures: 1 });
  expect(cluster.log()).toContain('The point x = [5] failed: 3 workers died');
  expect(workers.filter(({ child }) => child.signalCode === null)).toHaveLength(1);
});

test('a killed coordinator resumes from its journal, and repeats only what was in flight', async (context) => {
  const cluster = await startCluster(context);
  await cluster.startWorker({ holdAt: 60 });
  const killed = cluster.startRun(['--journal', 'journal']);
  await cluster.untilHeld();
  await eventually(() => expect(cluster.read('journal').split('\n').length).toBeGreaterThan(60));
  killed.child.kill('SIGKILL');
  await killed.ended;
  cluster.release();

  const { stdout } = await cluster.startRun(['--journal', 'journal']).ended;
  expect(timeless(JSON.parse(stdout))).toEqual(await inline());
  expect(cluster.calls()).toHaveLength(151);
  expect(await cluster.keys()).toEqual([]);
});

test('what a killed coordinator leaves is set to expire, and occupies no worker', async (context) => {
  const cluster = await startCluster(context, { settings: 'lostSeconds=5&waitSeconds=1' });
  await cluster.startWorker({ holdAt: 5 });
  const killed = cluster.startRun();
  await cluster.untilHeld();
  await eventually(async () => {
    const keys = await cluster.keys();
    const lives = await cluster.withRedis((redis) =>
      Promise.all(keys.map((key) => redis.ttl(key))),
    );
    expect(lives.length).toBeGreaterThan(3);
    expect(lives).not.toContain(-1);
  });
  killed.child.kill('SIGKILL');
  await eventually(async () => expect(await cluster.keys()).toEqual([]));

  // The fifth call is never released, so this needs the worker to have ended it.
  const options = { maxEvaluations: 4 };
  expect(await cluster.run(options)).toEqual(await inline(options));
  expect(cluster.calls()).toHaveLength(5 + 4);
});
