import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, RunError } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith } from '../../../../test/support/files';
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
  const result = await minimize(problem(source), { ...options, maxSeconds: 2 });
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
  const terms = { ...options, parallelism: 3, maxEvaluations: 500 };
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
