import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { HELD, startCluster } from '../../../../test/support/cluster';
import { folderWith } from '../../../../test/support/files';

const COUNTING = `import { threadId } from 'node:worker_threads';
export default class Counting {
  static createShard({ total }) {
    return { answer: ({ add }) => ({ total: (total += add.valueOf()), threadId, pid: process.pid }) };
  }
  async optimize(run) {
    await run.evaluate([[0, 0]]);
    const shards = [10, 20].map((total) => run.openShard(this, { total }));
    const ask = (add) => Promise.all(shards.map((shard) => shard.ask({ add })));
    await ask(1);
    const replies = await ask(2);
    run.addToResult({ replies, error: await ask(null).catch(({ message }) => message) });
  }
}`;

const optimizer = () => join(folderWith({ 'counting.mjs': COUNTING }), 'counting.mjs');

test.for([1, 2])(
  'the shards of a module of your own keep their state on %i thread(s)',
  async (threads) => {
    const { replies, error } = await minimize(
      { module: HELD },
      { optimizer: optimizer(), threads },
    );
    expect(replies.map(({ total }) => total)).toEqual([13, 23]);
    expect(new Set(replies.map(({ threadId }) => threadId)).size).toBe(threads);
    expect(error).toContain('valueOf');
  },
);

test('a worker on the queue is not asked to load a module of your own', async (context) => {
  const cluster = await startCluster(context);
  await cluster.startWorker();
  const { replies } = await cluster.run({ optimizer: optimizer() });
  expect(replies).toMatchObject([13, 23].map((total) => ({ total, pid: process.pid })));
});

test('with several goals, the shards of each abandoned search are closed', async () => {
  const open = new Set();
  let most = 0;
  class Endless {
    static createShard = () => ({ answer: () => ({}) });
    async optimize(run) {
      const shard = run.openShard(this, {});
      shard.close = () => open.delete(shard);
      most = Math.max(most, open.add(shard).size);
      for (;;) await run.evaluate([run.random.pointIn(run.box)]);
    }
  }
  const options = { bounds: [[0, 1]], goal: ['a', 'b'], maxEvaluations: 500, seed: 1 };
  await minimize(([x]) => ({ a: x, b: 1 - x }), { ...options, optimizer: Endless });
  expect(most).toBe(1);
});
