import { hurried } from '../../../../test/support/timers';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, RunError } from 'globalts';
import { slot, z } from 'globalts/plugin';
import { expect, test, vi } from 'vitest';
import { cli, folderWith, startCli, linesOf } from '../../../../test/support/files';
import { bowl, cube, timeless } from '../../../../test/support/objectives';

const BOWL = 'const bowl = (x) => x.reduce((sum, t) => sum + (t - 1) ** 2, 0); let calls = 0;';
const options = { bounds: cube(2), seed: 1, optimizer: 'PGlobal', threads: 2 };
const problem = (source) => ({
  module: join(folderWith({ 'problem.mjs': `${BOWL}\nexport default ${source}` }), 'problem.mjs'),
});

test('a decorated TypeScript module runs whole in the workers, beside a TypeScript objective', async () => {
  const folder = folderWith({
    'problem.ts': `import { scale } from './scale';\nexport default (x: number[]): number => scale * (x[0] - 1) ** 2;`,
    'scale.ts': 'export const scale: number = 3;',
    'offshore.ts': `
      import { isMainThread } from 'node:worker_threads';
      import { inject, slot, Tokens, z, type LineSearch } from 'globalts';
      export default class Offshore {
        static parameters = z.object({ rounds: z.int().transform((n) => 2 * n), lineSearch: slot('LineSearch', 'Doubling') });
        constructor(@inject(Tokens.LineSearch) private line: LineSearch, @inject(Tokens.Parameters) private parameters: any) {}
        *search(best: any, { box }: any) {
          if (isMainThread || this.parameters.rounds !== 40) throw new Error('misplaced');
          for (let i = 0; i < this.parameters.rounds; i++) best = yield* this.line.searchLine(best, [1], 2 ** -i, box);
          return best;
        }
      }`,
  });
  const optimizer = {
    module: 'PGlobal',
    threadCount: 2,
    localOptimizer: { module: join(folder, 'offshore.ts'), rounds: 20 },
  };
  const result = await minimize(
    { module: join(folder, 'problem.ts') },
    { bounds: cube(1), seed: 1, optimizer },
  );
  expect(result.value).toBeLessThan(1e-15);
});

test.each([
  ['an asynchronous objective', 'async (x) => bowl(x)', { parallelism: 6, maxEvaluations: 700 }],
  ['one lane and a target', 'bowl', { parallelism: 1, target: 1e-3 }],
  [
    'searches longer than a lease',
    'bowl',
    { bounds: cube(90), parallelism: 5, maxEvaluations: 90_000 },
  ],
  [
    'skipped exceptions',
    '(x) => x[0] < 0 ? JSON.parse("{") : bowl(x)',
    { parallelism: 2, onError: 'skip' },
  ],
  [
    'a barrier',
    '{ objective: bowl, inequalities: [([x]) => x] }',
    { parallelism: 2, maxEvaluations: 900, optimizer: { module: 'PGlobal', penalty: 'Barrier' } },
  ],
  [
    'a penalty that cannot travel',
    '{ objective: bowl, equalities: [([x]) => x] }',
    {
      parallelism: 2,
      maxEvaluations: 500,
      optimizer: {
        module: 'PGlobal',
        penalty: class {
          penalize(value, [miss]) {
            return value + 9 * miss;
          }
        },
      },
    },
  ],
])('threads give the inline result with %s', async (_, source, more) => {
  const file = problem(source);
  const [inline, threaded] = await Promise.all(
    [1, 2].map((threads) => minimize(file, { ...options, ...more, threads })),
  );
  expect(timeless(threaded)).toEqual(timeless(inline));
});

test.each([3, 300])(
  'an exception at call %i carries the point, the cause and the best so far',
  async (call) => {
    const error = await minimize(
      problem(
        `(x) => { if (++calls === ${call}) throw new RangeError(String(x)); return bowl(x); }`,
      ),
      options,
    ).catch((error) => error);
    expect(error).toBeInstanceOf(RunError);
    expect(error.cause).toMatchObject({ name: 'RangeError', message: String(error.point) });
    expect(bowl(error.result.x)).toBe(error.result.value);
  },
);

test.each([
  ['returns text', '(x) => ++calls > 200 ? "1" : bowl(x)', 'must return a number'],
  ['always exits', '() => process.exit(3)', 'The first 10 points all failed'],
])('an objective that %s ends the run with a message', async (_, source, message) => {
  await expect(minimize(problem(source), options)).rejects.toThrow(message);
});

test('what a thread found before it hung is in the result', async () => {
  const source =
    '(x) => { if (++calls === 150) return -1; while (calls === 151); return bowl(x); }';
  const result = await hurried(() => minimize(problem(source), { ...options, maxSeconds: 2 }));
  expect(result).toMatchObject({ value: -1, stopReason: 'maxSeconds' });
});

test('a closure is refused with the form that works', async () => {
  await expect(minimize(bowl, options)).rejects.toThrow("minimize({ module: './problem.ts' }");
});

// The slab lies across the way to the minimum, so searches run into it as well as samples.
const inSlab = (mishap) =>
  `(x) => { if (Math.abs(x[0] - 1.003) < 0.002 && x[1] > 1) { ${mishap} } return bowl(x); }`;

test.each([
  ['exits', 'process.exit(1);', {}],
  ['crashes', 'return new Promise(() => setImmediate(() => { throw new Error("late"); }));', {}],
  ['hangs', 'for (;;);', { timeoutSeconds: 1 }],
  ['hangs, without threads being asked for', 'for (;;);', { timeoutSeconds: 1, threads: 1 }],
  ['never answers', 'return new Promise(() => {});', { timeoutSeconds: 1 }],
])('a thread that %s costs one point, as a NaN would', async (_, mishap, more) => {
  // Each failure by a timeout takes a second, so those runs end after a few.
  const terms = { ...options, parallelism: 3, maxEvaluations: more.timeoutSeconds ? 360 : 500 };
  const expected = await minimize(problem(inSlab('return NaN;')), { ...terms, threads: 1 });
  const warnings = [];
  const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
  const journal = join(folderWith(), 'run.jsonl');
  const result = await minimize(problem(inSlab(mishap)), { ...terms, ...more, logger, journal });
  expect(readFileSync(journal, 'utf8').match(/"reason":/g)).toHaveLength(result.failures);
  expect(timeless(result)).toEqual(timeless(expected));
  expect(result.failures).toBeGreaterThan(0);
  expect(warnings).toEqual(
    Array(result.failures).fill(expect.stringMatching(/^The point x = \[1\.00/)),
  );
});

test('a crash spares the other asynchronous points on its thread', async () => {
  const waiting = (mishap) =>
    problem(
      `async (x) => { await new Promise((done) => setTimeout(done, 5)); if (x[0] > 4.6) { ${mishap} } return bowl(x); }`,
    );
  const terms = { ...options, parallelism: 8, maxEvaluations: 80 };
  const expected = await minimize(waiting('return NaN;'), { ...terms, threads: 1 });
  expect(expected.failures).toBeGreaterThan(0);
  expect(timeless(await minimize(waiting('process.exit(1);'), terms))).toEqual(timeless(expected));
});

const inProcesses = {
  module: 'PGlobal',
  evaluator: { module: 'Threads', workers: 2, runtime: 'child_process' },
};

test.each([
  ['a thread', 'worker_threads', 'list.push(new Array(1e4).fill(1.5))'],
  ['a process', 'child_process', 'list.push(1)'],
])('%s that runs out of memory costs one point', async (_, runtime, grow) => {
  const folder = folderWith({
    'p.mjs': `export default { bounds: [[0, 2]], start: [2],
      objective([x]) { for (const list = []; x === 2;) ${grow}; return (x - 1) ** 2; } };`,
    'c.json': JSON.stringify({ ...inProcesses, evaluator: { ...inProcesses.evaluator, runtime } }),
  });
  const line = 'run p.mjs -o c.json --max-evaluations 40 --seed 1 --json'.split(' ');
  const { code, stdout } = await cli(line, folder, { NODE_OPTIONS: '--max-old-space-size=100' });
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ evaluations: 40, failures: 1 });
});

test('processes give the inline result, with NaN and with exits', async () => {
  const terms = { bounds: cube(2), seed: 1, parallelism: 3, maxEvaluations: 500 };
  const expected = await minimize(problem(inSlab('return NaN;')), {
    ...terms,
    optimizer: 'PGlobal',
  });
  expect(expected.failures).toBeGreaterThan(0);
  for (const mishap of ['return NaN;', 'process.exit(1);']) {
    const result = await minimize(problem(inSlab(mishap)), { ...terms, optimizer: inProcesses });
    expect(timeless(result)).toEqual(timeless(expected));
  }
});

test('Ctrl-C, which reaches the processes too, lets their evaluations finish', async () => {
  const folder = folderWith({
    'p.mjs': `import { appendFileSync, existsSync } from 'node:fs';
      export default { bounds: [[0, 2]], objective([x]) {
        appendFileSync('pids', process.pid + '\\n');
        while (!existsSync('release')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
        return x; } };`,
    'c.json': JSON.stringify(inProcesses),
  });
  const { child, output, ended } = startCli('run p.mjs -o c.json --json'.split(' '), folder);
  const patience = { timeout: 60_000 };
  await vi.waitFor(() => expect(linesOf(join(folder, 'pids'))).toHaveLength(2), patience);
  for (const pid of [child.pid, ...linesOf(join(folder, 'pids'))])
    process.kill(Number(pid), 'SIGINT');
  await vi.waitFor(() => expect(output.stderr).toContain('Waiting for 2'), patience);
  writeFileSync(join(folder, 'release'), '');
  expect(JSON.parse((await ended).stdout)).toMatchObject({ evaluations: 2, failures: 0 });
});

test('a wrapper sees every point, unless it passes whole searches on', async () => {
  let seen = 0;
  class Counting {
    static parameters = z.object({ inner: slot('Evaluator', { module: 'Threads', workers: 2 }) });
    constructor(_, inner) {
      this.inner = inner;
    }
    evaluate(x, measure) {
      seen++;
      return this.inner.evaluate(x, measure);
    }
  }
  class PassingOn extends Counting {
    runSearches(terms) {
      return this.inner.runSearches(terms);
    }
  }
  const terms = { bounds: cube(2), seed: 1, maxEvaluations: 1000, target: -1 };
  const under = (evaluator) =>
    minimize(problem('bowl'), { ...terms, optimizer: { module: 'PGlobal', evaluator } });
  const expected = await under(Counting);
  expect(seen).toBe(1000);
  expect(timeless(await under(PassingOn))).toEqual(timeless(expected));
  expect(seen - 1000).toBeLessThan(300);
});
