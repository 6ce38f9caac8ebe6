import { join } from 'node:path';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { eventually, HELD, inline, startCluster } from '../../../test/support/cluster';
import { folderWith, linesOf } from '../../../test/support/files';
import { timeless } from '../../../test/support/objectives';
import { hurried } from '../../../test/support/timers';

async function visit(objective, settings, parallelism = 1) {
  const points = [];
  const result = await minimize((x) => (points.push(x), objective(x)), {
    bounds: [
      [-3, 4],
      [-2, 2],
      [-5, 1],
    ],
    optimizer: { module: 'Direct', ...settings },
    maxEvaluations: 600,
    seed: 1,
    parallelism,
  });
  return { points: parallelism > 1 ? points.sort() : points, ...timeless(result) };
}

test('several masters visit the points of one, also among ties, failures and limits', async () => {
  const settings = fc.record({
    selection: fc.constantFrom('hull', 'aggressive'),
    locallyBiased: fc.boolean(),
    bestBoxes: fc.constantFrom(1, 3),
    subdomains: fc.constantFrom(1, 4),
    maxIterations: fc.constantFrom(undefined, 12),
    speculative: fc.boolean(),
  });
  const objective = fc.constantFrom(
    (x) => x.reduce((sum, v) => sum + v * v - 3 * Math.cos(4 * v), 0),
    (x) => x[0] + x[1] + x[2],
    (x) => ({ value: Math.hypot(...x), inequalities: [1 - x[0]] }),
    (x) => Math.round(Math.hypot(...x)),
    (x) => (x[0] + x[1] > 1 ? NaN : Math.hypot(...x)),
  );
  await fc.assert(
    fc.asyncProperty(
      objective,
      settings,
      fc.integer({ min: 2, max: 7 }),
      fc.constantFrom(1, 4),
      async (f, s, masters, lanes) => {
        expect(await visit(f, { ...s, masters }, lanes)).toEqual(await visit(f, s, lanes));
      },
    ),
    { numRuns: 40, seed: 1 },
  );
});

test('the best box keeps its true size among ties, when columns are limited', async () => {
  const run = (limitColumns) =>
    visit((x) => Math.abs(x[0] - 0.3), { locallyBiased: true, maxIterations: 25, limitColumns });
  const whole = await run(false);
  expect(whole.bestBoxes).toHaveLength(1);
  expect(await run(true)).toEqual(whole);
});

const direct = (masters) => ({ optimizer: { module: 'Direct', masters } });
const rebuildsIn = (log) => log.match(/A master is lost/g)?.length ?? 0;

test('masters on threads are rebuilt when a point takes their thread down', async () => {
  const problem = (failure) => `export default {
    bounds: [[-5, 5], [-5, 5]],
    objective: ([x, y]) => x > 0.7 && x < 0.8 && y > 1 ? ${failure} : Math.hypot(x - 1, y - 1) + Math.cos(5 * x),
  };`;
  const folder = folderWith({ 'exits.mjs': problem('process.exit(1)'), 'nan.mjs': problem('NaN') });
  const log = [];
  const logger = { debug: (line) => log.push(line), info() {}, warn() {} };
  const run = (file, options) =>
    minimize(
      { module: join(folder, file) },
      { seed: 1, parallelism: 2, maxEvaluations: 200, ...options },
    );

  const spread = await run('exits.mjs', { ...direct(3), threads: 2, logger });
  const single = timeless(await run('nan.mjs', direct(1)));
  expect(timeless(spread)).toEqual(single);
  expect(spread.warnings.join()).not.toContain('masters');
  expect(rebuildsIn(log.join())).toBeGreaterThan(0);
});

test('masters that cannot live on the workers are kept in the main process, with a warning', async () => {
  // Only a master makes a Uint16Array.
  const folder = folderWith({
    'problem.mjs': `import { isMainThread } from 'node:worker_threads';
      if (!isMainThread) globalThis.Uint16Array = function () { process.exit(1); };
      export default { bounds: [[-5, 5], [-5, 5]], objective: ([x, y]) => Math.hypot(x - 1, y - 2) };`,
  });
  const run = (options) =>
    minimize({ module: join(folder, 'problem.mjs') }, { seed: 1, maxEvaluations: 50, ...options });
  const { x, warnings } = await run({ ...direct(2), threads: 2 });
  expect(x).toEqual((await run(direct(1))).x);
  expect(warnings).toEqual([expect.stringContaining('lost 4 times in a row')]);
});

test('a journal is resumed with another number of masters', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  await inline({ ...direct(1), journal, maxEvaluations: 70 });
  const resumed = await minimize(
    { module: HELD },
    { ...direct(3), journal, threads: 2, maxEvaluations: 150 },
  );
  expect(timeless(resumed)).toEqual(await inline(direct(1)));
  expect(linesOf(journal).filter((line) => line.includes('"job"'))).toHaveLength(150);
});

test.for(['SIGKILL', 'SIGSTOP'])(
  'a master on the queue is rebuilt after %s',
  async (signal, context) => {
    const cluster = await startCluster(context, { settings: 'lostSeconds=2' });
    const [victim] = await Promise.all([
      cluster.startWorker({ holdAt: 10 }),
      cluster.startWorker(),
    ]);
    const running = cluster.run(direct(2));
    await cluster.untilHeld();
    victim.child.kill(signal);

    expect(await running).toEqual(await inline(direct(1)));
    expect(rebuildsIn(cluster.log())).toBeGreaterThan(0);
    await eventually(async () => expect(await cluster.keys()).toEqual([]));
  },
);

test('a master is rebuilt when its thread is blocked for longer than the time limit', async () => {
  const folder = folderWith({
    'problem.mjs': `import { existsSync, writeFileSync } from 'node:fs';
      import { isMainThread } from 'node:worker_threads';
      const mark = new URL('blocked', import.meta.url);
      if (!isMainThread && !existsSync(mark))
        globalThis.Uint16Array = function () { writeFileSync(mark, ''); for (;;); };
      export default { bounds: [[-5, 5], [-5, 5]], objective: ([x, y]) => Math.hypot(x - 1, y - 2) };`,
  });
  const run = (options) =>
    minimize({ module: join(folder, 'problem.mjs') }, { seed: 1, maxEvaluations: 50, ...options });
  const { x } = await hurried(() => run({ ...direct(2), threads: 2, timeoutSeconds: 30 }));
  expect(x).toEqual((await run(direct(1))).x);
});

test('masters go to the one worker that is left, when many stop at once', async (context) => {
  const cluster = await startCluster(context, { settings: 'lostSeconds=4' });
  const workers = [];
  for (let k = 0; k < 5; k++) workers.push(await cluster.startWorker({ holdAt: 5 }));
  const running = cluster.run({ ...direct(2), parallelism: 1 });
  await cluster.untilHeld();
  for (const { child } of workers.slice(1)) child.kill('SIGKILL');
  cluster.release();

  expect(await running).toEqual(await inline({ ...direct(1), parallelism: 1 }));
  expect(rebuildsIn(cluster.log())).toBe(1);
});
