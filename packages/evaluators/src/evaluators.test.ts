import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, slot, z } from 'globalts';
import { evaluatorChecks } from 'globalts/testing';
import { expect, test } from 'vitest';
import { describeChecks } from '../../../test/support/conformance';
import { folderWith, start, inRepository } from '../../../test/support/files';
import { cube, timeless } from '../../../test/support/objectives';

describeChecks('Inline', evaluatorChecks('Inline'));
describeChecks('Threads', evaluatorChecks({ module: 'Threads', workers: 2 }));
describeChecks('Program', evaluatorChecks({ module: 'Program', workers: 2 }));

const OFFSHORE = `import { isMainThread } from 'node:worker_threads';
  export default ([x]) => ({ value: (x - 1) ** 2, offshore: isMainThread ? 0 : 1 });`;
const options = { bounds: cube(1), seed: 1, maxEvaluations: 150 };

test('XML names an evaluator', async () => {
  const folder = folderWith({
    'problem.mjs': OFFSHORE,
    'config.xml':
      '<Global class="PGlobal"><Evaluator class="Threads"><Workers type="long">2</Workers></Evaluator></Global>',
  });
  const [module, optimizer] = [join(folder, 'problem.mjs'), join(folder, 'config.xml')];
  const named = await minimize({ module }, { ...options, optimizer });
  const short = await minimize({ module }, { ...options, optimizer: 'PGlobal', threads: 2 });
  expect(timeless(named)).toEqual(timeless(short));
  expect(named.outputs).toEqual({ offshore: 1 });
});

test.each([
  [undefined, 1, 0],
  [{ module: 'Threads', workers: 2 }, 2, 1],
])('an evaluator wraps %j, and sees every point', async (inner, workers, offshore) => {
  const seen = { points: 0, workers: 0 };
  class Mine {
    static parameters = z.object({ inner: slot('Evaluator', 'Inline') });
    constructor(_, inner) {
      this.inner = inner;
      seen.workers = inner.workers;
    }
    evaluate(x, measure) {
      seen.points++;
      return this.inner.evaluate(x, measure);
    }
  }
  const module = join(folderWith({ 'problem.mjs': OFFSHORE }), 'problem.mjs');
  const optimizer = { module: 'PGlobal', evaluator: { module: Mine, inner } };
  const result = await minimize({ module }, { ...options, optimizer });
  const plain = await minimize(
    { module },
    { ...options, optimizer: 'PGlobal', parallelism: workers },
  );
  expect(seen).toEqual({ points: result.evaluations, workers });
  expect(timeless(result)).toEqual({ ...timeless(plain), outputs: { offshore } });
});

test('an evaluator in a slot is closed once, whether or not its wrapper closes it', async () => {
  let closings = 0;
  class Inner {
    workers = 1;
    evaluate() {
      return 0;
    }
    close() {
      closings++;
    }
  }
  for (const isPolite of [true, false]) {
    class Outer {
      static parameters = z.object({ inner: slot('Evaluator', Inner) });
      constructor(_, inner) {
        if (isPolite) this.close = () => inner.close();
      }
      evaluate() {
        return 0;
      }
    }
    await minimize(() => 0, { ...options, optimizer: { evaluator: Outer } });
  }
  expect(closings).toBe(2);
});

test('Program takes its command from the config, and the journal knows it', async () => {
  const folder = folderWith({ 'half.sh': 'echo \'{"value": 0.5, "spread": NaN}\'' });
  const [script, journal] = [join(folder, 'half.sh'), join(folder, 'run.jsonl')];
  const optimizer = { evaluator: { module: 'Program', command: ['sh', script] } };
  const result = await minimize(
    { command: ['false'] },
    {
      ...options,
      maxEvaluations: 2,
      optimizer,
      journal,
    },
  );
  expect(result).toMatchObject({ value: 0.5, outputs: { spread: NaN } });
  expect(readFileSync(journal, 'utf8')).toContain('"kind":"command"');
});

test.each([
  [() => 0, 'Threads', 'must come from a file'],
  [() => 0, 'Program', 'needs a command'],
  [{ command: ['true'] }, 'Inline', 'unless that evaluator is Program'],
])(
  'an evaluator that does not suit the problem (%#) is refused',
  async (problem, evaluator, message) => {
    await expect(minimize(problem, { ...options, optimizer: { evaluator } })).rejects.toThrow(
      message,
    );
  },
);

test('the objective gets the same kind of array inline, as a single point and in a job', async () => {
  const folder = folderWith({
    'problem.mjs': `const isPacked = new Function('x', 'return %HasDoubleElements(x) && !%HasHoleyElements(x)');
      const check = (x) => { if (!isPacked(x)) throw new Error('another kind'); return x[0] ** 2 - 9; };
      export default { objective: check, inequalities: [check], bounds: [[-5, 5], [1, 1]], start: [0, 1] };`,
    'main.mjs': `import { minimize } from ${JSON.stringify(inRepository('dist/index.js'))};
      for (const threads of [1, 2]) await minimize({ module: 'problem.mjs' }, { threads, seed: 1, optimizer: 'PGlobal' });`,
  });
  // When optimized code takes over depends on timing, and it may store an array in another way.
  const flags = ['--allow-natives-syntax', '--no-opt'];
  const run = await start(process.execPath, [...flags, 'main.mjs'], folder).ended;
  expect(run).toMatchObject({ code: 0, stderr: '' });
});

test('whole searches run on the threads under the default penalty', async () => {
  const folder = folderWith({
    'problem.mjs': 'export default { objective: ([x]) => x * x, inequalities: [([x]) => 1 - x] };',
    'offshore.mjs': `import { isMainThread } from 'node:worker_threads';
      export default class { *search(start) { if (isMainThread) throw new Error('misplaced'); return start; } }`,
  });
  const optimizer = { module: 'PGlobal', localOptimizer: join(folder, 'offshore.mjs') };
  const module = join(folder, 'problem.mjs');
  const { localSearches } = await minimize(
    { module },
    { ...options, maxEvaluations: 400, optimizer, threads: 2 },
  );
  expect(localSearches).toBeGreaterThan(1);
});
