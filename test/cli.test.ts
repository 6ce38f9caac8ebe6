import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { BUILT_INS } from '../packages/api/src/built-ins';
import { cli, folderWith, inRepository, startCli } from './support/files';

const CUSTOM = 'examples/custom-function/CustomFunction.bnd';

test.each([
  [CUSTOM, 'examples/discrete-climber/GlobalDiscrete.xml', 0],
  ['examples/constrained/Constrained1.bnd', 'configs/global-unirandi.xml', 0.4758],
  ['examples/constrained/Constrained2.bnd', 'configs/global-unirandi.xml', 0.4758],
  ...readdirSync(inRepository('configs')).map((name) => [CUSTOM, `configs/${name}`, 0]),
])('%s with %s gives %d, inline and on threads', async (problem, config, minimum) => {
  const flags = [
    'run',
    problem,
    '-o',
    config,
    '--seed',
    '1',
    '--parallelism',
    '2',
    '--max-evaluations',
    config.includes('ssa') ? '30000' : '10000',
    '--json',
    '--threads',
  ];
  const [inline, threaded] = (
    await Promise.all(['1', '2'].map((threads) => cli([...flags, threads])))
  ).map(({ stdout }) => JSON.parse(stdout));
  expect(inline).toMatchObject({ value: expect.closeTo(minimum, 4), feasible: true });
  expect(threaded).toEqual({ ...inline, seconds: expect.any(Number) });
});

test('calculate prints evaluations, milliseconds, value and local searches', async () => {
  const flags = ['-o', 'examples/discrete-climber/GlobalDiscrete.xml', '--seed', '2'];
  const { evaluations, value, localSearches } = JSON.parse(
    (await cli(['run', CUSTOM, '--json', ...flags])).stdout,
  );
  const { stdout, stderr } = await cli(['calculate', '-f', CUSTOM, ...flags]);
  expect(stdout.split(' ')).toEqual([
    `${evaluations}`,
    expect.stringMatching(/^\d+$/),
    `${value}`,
    `${localSearches}\n`,
  ]);
  expect(stderr).toBe('');
});

test('logs give the resolved parameters and the course of the run', async () => {
  const { stderr } = await cli(['run', CUSTOM, '-o', 'Global', '--log-level', 'debug']);
  expect(stderr).toMatch(
    /"newSampleSize":100.*\n.*"seed":\d+.*\ninfo: Minimising.*\ndebug: Iteration 1[^]*Stopped/,
  );
});

test('modules lists every built-in under the name of its class, and describes any module', async () => {
  const listed = (await cli(['modules'])).stdout.match(/(?<=^ {2})\w+/gm);
  expect(listed.sort()).toEqual(
    [...BUILT_INS.map(({ name }) => name), 'Threads', 'Program', 'Queue'].sort(),
  );
  expect((await cli(['modules', 'singlelinkage'])).stdout).toContain(
    'alpha: a number, at least 0 and at most 1; default 0.9',
  );
  expect((await cli(['modules', 'examples/discrete-climber/DiscreteClimber.ts'])).stdout).toContain(
    'maxMagnitudeStepDowns',
  );
  expect((await cli(['modules', 'Gobal'])).code).toBe(2);
});

test.each(['1', '2'])(
  'on %s thread(s) what the objective prints stays out of the JSON',
  async (threads) => {
    const folder = folderWith({
      'f.cjs': 'module.exports = ([x]) => (console.log("chatter"), x);',
      'p.json': '{ "module": "./f.cjs", "bounds": [[0, 1]] }',
    });
    const { stdout, stderr } = await cli(
      ['run', 'p.json', '--json', '--threads', threads, '--max-evaluations', '50'],
      folder,
    );
    expect(JSON.parse(stdout).evaluations).toBe(50);
    expect(stderr).toContain('chatter');
  },
);

test('a failing objective exits 1 with the point and the best so far', async () => {
  const folder = folderWith({
    'p.mjs':
      'let calls = 0; export default { bounds: [[0, 1]], objective: () => ++calls < 5 ? 3 : calls.no.such };',
  });
  const { code, stderr } = await cli(['run', 'p.mjs', '--log-level', 'warn'], folder);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /^error: The objective threw: .* \(at x = \[0\.\d+\]\)\nThe best of 5 evaluations was 3 at .*\n$/,
  );
});

test.each(['1', '2'])('Ctrl-C on %s thread(s) exits 130 with the best point', async (threads) => {
  const folder = folderWith({
    'p.mjs': `let calls = 0;
      export default { bounds: [[0, 1]], objective: ([x]) => (++calls === 500 && console.error('under way'), Math.sin(99 * x)) };`,
  });
  const { child, output, ended } = startCli(
    ['run', 'p.mjs', '--json', '--threads', threads, '--target', '-2', '--max-seconds', '100'],
    folder,
  );
  await vi.waitUntil(() => output.stderr.includes('under way'), 60_000);
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  const { x, value, stopReason } = JSON.parse(stdout);
  expect({ code, stopReason, value }).toEqual({
    code: 130,
    stopReason: 'aborted',
    value: Math.sin(99 * x[0]),
  });
});

test("Ssa's candidates are saved and filtered again without a new search", async () => {
  const folder = folderWith({
    'p.mjs':
      'export default { bounds: [[-9, 9], [-1, 1]], objective: ([x, y]) => Math.cos(x) + y * y };',
  });
  const run = async (...flags) =>
    JSON.parse((await cli([...flags, '--seed', '1', '--json'], folder)).stdout);
  const first = await run('run', 'p.mjs', '-o', 'Ssa', '--candidates', 'raw.csv');
  const again = await run('filter', 'p.mjs', 'raw.csv');
  const places = ({ minima }) => minima.map(({ x }) => x[0].toFixed(3)).sort();
  expect([places(first), places(again)]).toEqual(
    Array(2).fill(['-3.142', '-9.000', '3.142', '9.000']),
  );
  expect(again.evaluations).toBeLessThan(first.evaluations / 2);
});

test('an output file that cannot be written is refused before the run', async () => {
  for (const path of ['no/such/folder.csv', CUSTOM])
    expect((await cli(['run', CUSTOM, '--minima', path])).code).toBe(2);
});

test('an output does not replace the module behind a problem file', async () => {
  const folder = folderWith({
    'p.json': '{ "module": "./f.mjs", "bounds": [[0, 1]] }',
    'f.mjs': 'export default () => 1;',
  });
  const { code, stderr } = await cli(['run', 'p.json', '--minima', 'f.mjs'], folder);
  expect([code, stderr]).toEqual([2, expect.stringContaining('would replace a program')]);
});

test.each([
  [1, 'ended the process', 'export default () => process.exit(0);'],
  [2, 'Did you mean "maximize"', 'export default () => 1; export const maximise = true;'],
  [0, '"x":[0.25]', 'export default () => 1; export const start = [0.25];'],
])('exit code %i comes with %s', async (code, text, source) => {
  const folder = folderWith({ 'p.mjs': `export const bounds = [[0, 1]]; ${source}` });
  const run = await cli(['run', 'p.mjs', '--json', '--max-evaluations', '1'], folder);
  expect([run.code, run.stdout + run.stderr]).toEqual([code, expect.stringContaining(text)]);
});

test('names stay text in a CSV file', async () => {
  const folder = folderWith({
    'p.mjs': `export default { variables: { '=1+1': { min: -2, max: -1 }, 'a,"b"': { min: 3, max: 3 } },
      objective: (x) => x['=1+1'] };`,
  });
  await cli(['run', 'p.mjs', '--seed', '1', '--minima', 'm.csv'], folder);
  expect(readFileSync(join(folder, 'm.csv'), 'utf8')).toBe(`"'=1+1","a,""b""",value\n-2,3,-2\n`);
});
