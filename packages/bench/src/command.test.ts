import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLValidator } from 'fast-xml-parser';
import { expect, test, vi } from 'vitest';
import { cli, folderWith, startCli } from '../../../test/support/files';

async function report(args, folder?) {
  const { code, stdout, stderr } = await cli(['bench', ...args, '--json'], folder);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

const LOGGED = `import { appendFileSync } from 'node:fs';
  export const bounds = [[-1, 1], [-1, 1]];
  export const minimum = -1;
  export default ([x, y]) => {
    appendFileSync('calls', x * x + y * y + '\\n');
    console.log('noise');
    return x * x + y * y;
  };`;

test('the report is the same on any number of threads', async () => {
  const flags = '-o Global -o Ssa --only f1-|f21- --dimensions 2,3 --budget 20,50 --seeds 2';
  const [one, three] = await Promise.all(
    ['1', '3'].map((threads) => report([...flags.split(' '), '--threads', threads])),
  );
  expect(one.trials).toHaveLength(2 * 2 * 2 * 3 * 2 * 2);
  expect(three).toEqual(one);
});

test('an optimizer that stops early is restarted until the budget is spent', async () => {
  const config = { module: 'Global', newSampleSize: 5, maxNumberOfSamples: 5 };
  const folder = folderWith({ 'p.mjs': LOGGED, 'brief.json': JSON.stringify(config) });
  const { trials } = await report('p.mjs -o brief.json --budget 500 --seeds 1'.split(' '), folder);
  const values = readFileSync(join(folder, 'calls'), 'utf8').trim().split('\n').map(Number);
  expect(values).toHaveLength(1000);
  expect(new Set(values).size).toBeGreaterThan(500);
  expect(trials).toMatchObject([{ evaluations: 1000, best: Math.min(...values), minimum: -1 }]);
});

test('a list may hold constraints, failures, promises, files and programs', async () => {
  const folder = folderWith({
    'own/program.json': JSON.stringify({ command: ['sh', '-c', 'echo 4'], bounds: [[0, 1]] }),
    'own/list.mjs': `const bounds = [[-1, 1]];
      export default [
        { name: 'fenced', objective: ([x]) => x, inequalities: [([x]) => 0.5 - x], bounds },
        { name: 'broken', objective: () => NaN, bounds },
        { name: 'late', objective: async () => 2, minimum: 2, bounds },
        { name: 'program', module: 'program.json', minimum: 4 },
      ];`,
  });
  const { trials } = await report(
    'own/list.mjs --budget 60 --seeds 1 --threads 2'.split(' '),
    folder,
  );
  expect(trials).toMatchObject([
    { name: 'fenced', evaluations: 60, isMinimumKnown: false },
    { name: 'broken', evaluations: 60, best: null },
    { name: 'late', evaluations: 1, evaluationsToSuccess: 1 },
    { name: 'program', evaluations: 1, best: 4 },
  ]);
  expect(trials[0].best).toBeGreaterThanOrEqual(0.5);
});

test('tables and plots show the names of users as text', async () => {
  const folder = folderWith({ '<b>&.json': '{ "module": "Global" }' });
  const flags = 'book book-shifted -o <b>&.json --only booth --budget 30 --plots out --threads 1';
  const { stdout } = await cli(['bench', ...flags.split(' ')], folder);
  expect(stdout).toMatch(/Booth-shifted +2 /);
  expect(stdout).toMatch(/problems +<b>&\.json\n +all +0\.\d{3} /);
  const files = readdirSync(join(folder, 'out'));
  expect(files).toEqual(['data-profile-30n.svg', 'performance-profile-30n.svg', 'targets-30n.svg']);
  for (const svg of files.map((file) => readFileSync(join(folder, 'out', file), 'utf8'))) {
    expect(XMLValidator.validate(svg)).toBe(true);
    expect(svg).toContain('&lt;b&gt;&amp;.json');
    expect(svg).not.toContain('NaN');
  }
});

test.each([
  ['p.mjs -o Global -o Globl', 'Did you mean "Global"?'],
  ['p.mjs bbbo', 'Did you mean "bbob"?'],
  ['p.mjs --seeds 0', '--seeds must be a whole number, at least 1'],
  ['p.mjs --budget 10,2.5', '--budget must be a whole number, at least 1'],
  ['p.mjs --dimensions 3', 'no problem has 3 variables. Allowed: 2.'],
  ['p.mjs --plots p.mjs', '--plots p.mjs: this is no folder'],
  ['p.mjs list.mjs', 'list.mjs[0]: a problem has no field "minimun". Did you mean "minimum"?'],
])('%s is refused before any evaluation', async (args, message) => {
  const folder = folderWith({ 'p.mjs': LOGGED, 'list.mjs': 'export default [{ minimun: 0 }];' });
  const result = await cli(['bench', ...args.split(' ')], folder);
  expect(result).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(join(folder, 'calls'))).toBe(false);
});

test.each([`throw Error('7')`, 'process.exit(7)'])(
  '%s on a thread names its trial',
  async (fault) => {
    const folder = folderWith({
      'p.mjs': `export default { bounds: [[0, 1]], minimum: 0, objective() { ${fault} } };`,
    });
    const { code, stderr } = await cli(['bench', 'p.mjs', '--threads', '2'], folder);
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /^error: default on p\.mjs \(n = 1, instance 1\) with the seed \d: .*7.* \(at x/,
    );
  },
);

test('Ctrl-C ends the trials on the threads', async () => {
  const flags = ['bench', 'p.mjs', '--budget', '1e8', '--threads', '2'];
  const { child, output, ended } = startCli(flags, folderWith({ 'p.mjs': LOGGED }));
  await vi.waitFor(() => expect(output.stderr).toContain('noise'), 60_000);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 130, stdout: '' });
});
