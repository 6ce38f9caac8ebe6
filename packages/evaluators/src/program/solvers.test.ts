import { spawn } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { InputError, minimize } from 'globalts';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  cli,
  folderWith,
  folderWithPackage,
  inRepository,
  linesOf,
  recordsOf,
  start,
} from '../../../../test/support/files';
import { asking } from '../../../../test/support/shell';
import { requireProgram } from '../../../../test/support/tools';
import { markedByPs } from '../descendants';

const variables = { a: { values: [1, 2, 3, 4] } };
const sh = (script, ...words) => ['sh', '-c', script, 'sh', ...words];

function project(problem, files = {}) {
  const folder = folderWith({ 'p.json': JSON.stringify({ variables, ...problem }), ...files });
  const journal = join(folder, 'run.jsonl');
  const run = (options = {}) =>
    minimize({ module: join(folder, 'p.json') }, { seed: 1, journal, ...options });
  const edit = (more) =>
    writeFileSync(join(folder, 'p.json'), JSON.stringify({ variables, ...problem, ...more }));
  const call = (line) => cli(line.split(' '), folder, { TMPDIR: folder });
  return {
    folder,
    journal,
    run,
    edit,
    call,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
  };
}

const inBest = ({ folders }, name) => readFileSync(join(folders.best, name), 'utf8');

test('the truss ends where statics says that it should', async (context) => {
  requireProgram(context, 'ccx');
  const module = inRepository('examples/calculix-truss/truss.json');
  const { x, value, feasible, failures, outputs } = await minimize(
    { module },
    { seed: 1, maxEvaluations: 60, journal: join(folderWith(), 'j') },
  );
  // By virtual work the lightest bracket has the height 2000·√2, and Σ force · length = 2√2 · 2000.
  const lightest = (7.85e-6 * 50_000 * (2 * Math.SQRT2 * 2000) ** 2) / (210_000 * 2);
  expect([feasible, failures]).toEqual([true, 0]);
  expect(value / lightest).toBeCloseTo(1, 2);
  expect(x.height / (2000 * Math.SQRT2)).toBeCloseTo(1, 1);
  expect(outputs.sag).toBeCloseTo(2, 2);
});

test('the Yagi antenna ends above 9 dBi, within its limits', async (context) => {
  requireProgram(context, 'nec2c');
  const module = inRepository('examples/nec2c-yagi/yagi.json');
  const result = await minimize(
    { module },
    { seed: 1, maxEvaluations: 120, journal: join(folderWith(), 'j') },
  );
  expect(result).toMatchObject({ feasible: true, failures: 0 });
  expect(result.value).toBeGreaterThan(9);
  expect(inBest(result, 'yagi.out')).toMatch(new RegExp(`90.00 +0.00 +\\S+ +${result.value}`));
});

test('commands run in turn with stdin, from templates with formulas, formats and a run bit', async () => {
  const { run, folder } = project(
    {
      commands: [
        ['awk', 'BEGIN { print ENVIRON["PWD"] > "mesh"; print "meshing" > "/dev/stderr" }'],
        ['./solve'],
      ],
      templates: { keys: 'keys.t', solve: 'solve.t' },
      stdin: 'keys',
      variables: { quantità: variables.a },
      outputs: {
        lift: { pattern: 'CL=(\\S+)' },
        spare: { file: 'absent', column: 1 },
        total: { formula: '2 * lift + quantità' },
      },
      goal: 'total',
    },
    {
      'keys.t': '\ufeff{{2*quantità}} {{"{{"}}a}} {{quantità / 3:6.2f}}\n',
      'solve.t': '#!/bin/sh\nread x rest; test -f mesh && echo CL=$x\n',
    },
  );
  chmodSync(join(folder, 'solve.t'), 0o755);
  const result = await run();
  expect(result).toMatchObject({ value: 5, failures: 0, outputs: { lift: 2, total: 5 } });
  expect(
    ['keys', 'globalts-stdout.txt', 'globalts-stderr.txt'].map((name) => inBest(result, name)),
  ).toEqual(['2 {{a}}   0.33\n', 'CL=2\n', 'meshing\n']);
  expect(inBest(result, 'mesh')).toMatch(/evaluation-\w+\n$/);
});

test.each(['.3f', '.4e'])(
  'with the format %s, x is what the program got, and the search converges',
  async (format) => {
    const range = { min: 0.10004, max: 2.99996 };
    const { run, journal } = project({
      command: [
        'awk',
        `BEGIN { a = {{a:${format}}}; b = {{b:${format}}}; printf "value = %.17g\\nsum = %.17g\\n", (a - 1.2341)^2 + 10 * (b - a * a)^2, a + b }`,
      ],
      variables: { a: range, b: range },
      start: { a: 2.12345678, b: 1 },
    });
    const { value } = await run({ maxEvaluations: 120 });
    for (const { x, outputs } of recordsOf(journal)) {
      expect(x[0] + x[1]).toBe(outputs.sum);
      expect(Math.min(...x) >= range.min && Math.max(...x) <= range.max).toBe(true);
    }
    expect(value).toBeLessThan(2e-5);
  },
);

test.each([
  [{}, '{{2*bb}}', /in\.t:2: in "2\*bb", at character 3: "bb" is no variable/],
  [{}, '{{größe}}', /in\.t:2: {{größe}} is no variable/],
  [{}, '{{a +}}', /in\.t:2: in "a \+", at character 4/],
  [{}, '{{a:8.3q}}', /"8.3q" is no format/],
  [
    { variables: { a: { min: 0, max: 1, step: 0.25 } } },
    '{{a:.1f}}',
    /would change the value 0.25/,
  ],
  [{ variables: { a: { min: 0.11, max: 0.19 } } }, '{{a:.1f}}', /can write no number/],
  [{ variables: { a: { min: 0, max: 1e5 } } }, '{{a:8.3f}}', /no room for the bound 100000.000/],
  [
    { outputs: { b: { pattern: '(' } } },
    '',
    /p\.json:1: outputs: "b": pattern.*no regular expression/,
  ],
  [{ outputs: { b: { pattern: 'CL' } } }, '', /needs brackets/],
  [{ outputs: { b: { colum: 1 } } }, '', /Did you mean "column"/],
  [{ outputs: { b: { column: 0 } } }, '', /whole number from 1; received 0/],
  [{ outputs: { b: { file: '../b', column: 1 } } }, '', /inside the evaluation's folder/],
  [
    { outputs: { drag: { column: 1 }, c: { formula: 'drg' } }, goal: 'c' },
    '',
    /Did you mean "drag"/,
  ],
  [{ outputs: { b: { formula: 'c' }, c: { formula: 'b' } } }, '', /b → c → b/],
  [{ outputs: { b: { column: 1, row: 'all' } }, goal: 'b' }, '', /is a list/],
  [{ outputs: { drag: { column: 1 } }, goal: 'darg' }, '', /Did you mean "drag"/],
  [{ requires: ['a + b < 1'] }, '', /p\.json:1: requires\[0\].*character 5/],
  [{ requires: ['a + 1'] }, '', /expected a comparison/],
  [{ requires: ['a > 9'] }, '', /no point within the bounds/],
])('%j with the template %j is refused before any run', async (problem, text, message) => {
  const { run, journal } = project(
    { command: ['true'], templates: { in: 'in.t' }, ...problem },
    { 'in.t': `x\n${text}` },
  );
  const error = await run().catch((error) => error);
  expect([error instanceof InputError, existsSync(journal)]).toEqual([true, false]);
  expect(error.message).toMatch(message);
});

test("a program's own double braces stay, with a warning", async () => {
  const { run } = project(
    { command: sh('echo {{a}}'), templates: { in: 'in.t' } },
    { 'in.t': 'int m[1][2] = {{1, 2}};' },
  );
  const result = await run();
  expect([inBest(result, 'in'), result.warnings]).toEqual([
    'int m[1][2] = {{1, 2}};',
    expect.arrayContaining([expect.stringContaining('in.t:1')]),
  ]);
});

describe('check', () => {
  const problem = {
    command: sh('echo "CL = {{a}}"; echo bad mesh; echo oh >&2; test {{a}} != 4'),
    outputs: { lift: { pattern: 'CL = (\\S+)' } },
  };

  test('shows each output with its line, and keeps the folder', async () => {
    const { code, stdout } = await project(problem).call('check p.json --at a=2');
    expect([code, stdout]).toEqual([0, expect.stringMatching(/lift +2 +stdout:1: CL = 2/)]);
    expect(linesOf(join(/kept: (.*)/.exec(stdout)[1], 'globalts-stdout.txt'))).toEqual([
      'CL = 2',
      'bad mesh',
    ]);
  });

  test('quotes the end of both streams if it fails', async () => {
    const { code, stdout } = await project(problem).call('check p.json --at a=4');
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/code 1.*stderr: "oh".*stdout: .*bad mesh.*kept/),
    ]);
  });
});

describe('no wrong answer', () => {
  test('from a file beside the problem that workers write to', async () => {
    const { run, read, journal } = project(
      { command: sh('echo {{a}} > $1; sleep 0.1; cat $1 $(dirname $1)/note', 'out.dat') },
      { 'out.dat': 'mine', note: 'Done.' },
    );
    await run({ threads: 4 });
    expect(recordsOf(journal).map(({ x, value }) => value - x[0])).toEqual([0, 0, 0, 0]);
    expect(read('out.dat')).toBe('mine');
  });

  const tagged = (...lines) =>
    project({
      command: sh(
        `while read -r l; do i=\${l#*:}; i=\${i%%,*}; ${lines.map((line) => `echo '{"id":'$i', ${line}}'`).join(';')}; done`,
      ),
      persistent: 'tagged',
      goal: 'cost',
    });

  test("from a tagged program's progress", async () => {
    expect(await tagged('"progress": 0.5', '"cost": 2').run()).toMatchObject({
      value: 2,
      evaluations: 4,
      failures: 0,
    });
  });

  test('from the first of two tagged answers', async () => {
    await expect(tagged('"cost": 9', '"cost": 2').run()).rejects.toThrow('second answer');
  });

  test('from a journal whose outputFile has changed', async () => {
    const { run, edit } = project({ command: sh('echo 1 > one; echo 2 > two'), outputFile: 'one' });
    await run();
    edit({ outputFile: 'two' });
    await expect(run()).rejects.toThrow('outputFile was "one" and is now "two"');
  });
});

describe('nothing is lost', () => {
  const free = { a: { min: 0, max: 1 } };

  test('to an export that names a template', async () => {
    const { call, read } = project(
      { command: ['cat', 'in'], templates: { in: 'in.txt' } },
      { 'in.txt': '{{a}}' },
    );
    expect((await call('run p.json --evaluations in.txt')).code).toBe(2);
    expect(read('in.txt')).toBe('{{a}}');
  });

  test('to a resumed run without its budget, and the time adds up', async () => {
    const { run, journal } = project({ command: sh('sleep 0.05; echo {{a}}'), variables: free });
    await run({ maxEvaluations: 6 });
    expect((await run()).evaluations).toBe(6);
    await run({ maxEvaluations: 7 });
    expect(JSON.parse(linesOf(journal).at(-1)).seconds).toBeGreaterThan(7 * 0.05);
  });

  test('to a misspelt goal, which one run shows', async () => {
    const { run, edit, journal } = project({ command: sh('echo cost = {{a}}'), goal: 'cots' });
    await expect(run()).rejects.toThrow('Did you mean "cost"');
    expect(recordsOf(journal)).toHaveLength(1);
    edit({ goal: 'cost' });
    expect([(await run()).value, recordsOf(journal).length]).toEqual([1, 4]);
  });

  test('to an export without a journal', async () => {
    const { stdout } = await project({ command: sh('echo {{a}}') }).call(
      'run p.json --evaluations all.csv --json',
    );
    expect(inBest(JSON.parse(stdout), 'globalts-stdout.txt')).toBe('1\n');
  });

  test('to the folders of a killed run, of which the best is kept', async () => {
    const { run, journal } = project({ command: sh('echo {{a}}') });
    const root = `${journal}.folders`;
    const { folders } = await run();
    renameSync(folders.best, join(root, 'evaluation-aaaaaa'));
    mkdirSync(join(root, 'evaluation-bbbbbb'));
    expect(inBest(await run(), 'globalts-stdout.txt')).toBe('1\n');
    expect(readdirSync(root)).toEqual(['best']);
  });

  test('to folders that are cleared during the run', async () => {
    const script =
      'if [ {{a}} = 3 ] && mkdir $GLOBALTS_PROBLEM_FOLDER/once; then rm -r $(dirname $PWD) $(dirname $GLOBALTS_SCRATCH); fi; echo {{a}} > out';
    const { run } = project({ command: sh(script), outputFile: 'out' });
    expect(await run({ optimizer: asking(-1, -0.3, 0.3, 1) })).toMatchObject({
      value: 1,
      evaluations: 4,
      failures: 0,
    });
  });

  test('to a full disk, which stops the run', async () => {
    const { run, journal } = project({
      command: sh('echo {{a}}; test {{a}} != 2 || cat $1 > /dev/full', 'p.json'),
    });
    await expect(run({ optimizer: asking(-1, -0.3, 0.3, 1) })).rejects.toThrow(/disk .* is full/);
    expect(recordsOf(journal).map(({ value }) => value)).toEqual([1]);
  });
});

test('without /proc, ps finds a process by its environment', (context) => {
  requireProgram(context, 'ps');
  const mark = `GLOBALTS_SCRATCH=${folderWith()}`;
  const child = spawn('sleep', ['30'], {
    env: { ...process.env, GLOBALTS_SCRATCH: mark.split('=')[1] },
  });
  onTestFinished(() => void child.kill());
  expect([markedByPs(`${mark}\0`), markedByPs(`${mark}x`)]).toEqual([[child.pid], []]);
});

test('after a run, an import still follows links', async () => {
  const folder = folderWithPackage();
  const script = `import { minimize } from 'globalts';
    await minimize({ command: ['sh', '-c', 'echo 1'] }, { bounds: [[0, 1]], maxEvaluations: 2, optimizer: 'Direct' });
    console.log(import.meta.resolve(${JSON.stringify(inRepository('node_modules/linkedom/package.json'))}));`;
  const { stdout } = await start(process.execPath, ['--input-type=module', '-e', script], folder)
    .ended;
  expect(stdout).toContain(realpathSync(inRepository('node_modules/linkedom')));
});
