import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { cli, folderWith, inRepository } from '../../../../test/support/files';
import { requireProgram } from '../../../../test/support/tools';
import { asArgument } from './templates';

function project(problem, files = {}) {
  const folder = folderWith({ 'p.json': JSON.stringify(problem), ...files });
  const journal = join(folder, 'run.jsonl');
  const run = (options = {}) =>
    minimize({ module: join(folder, 'p.json') }, { seed: 1, journal, ...options });
  return { folder, run };
}

const variables = { a: { values: [1, 2, 3, 4, 5, 6] } };

test("a number is written exactly, and in a form that Python's argparse takes for no flag", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
      const text = asArgument(number);
      expect(Number(text) + 0).toBe(number + 0);
      expect(text).toMatch(/^[^-]|^-\d+$|^-\d*\.\d+$/);
    }),
  );
});

test('the folders of the best point and of the first three failures are kept', async () => {
  const { folder, run } = project(
    {
      command: ['sh', '-c', 'test $(cat in/a.txt) -gt 4 && cat in/a.txt'],
      templates: { 'in/a.txt': 'a.template' },
      variables,
    },
    { 'a.template': '{{a}}\n' },
  );
  const { x, failures, folders } = await run();
  expect([x, failures]).toEqual([{ a: 5 }, 4]);
  expect(readFileSync(join(folders.best, 'in/a.txt'), 'utf8')).toBe('5\n');
  expect(folders.failures.filter(existsSync)).toHaveLength(3);
  expect(readdirSync(join(folder, 'run.jsonl.folders'))).toHaveLength(4);
});

test('a choice is filled in once, and stays text', async () => {
  const text = '$(touch hit); {{a}} $& "é"';
  const { run } = project(
    {
      command: ['sh', '-c', 'printf %s "$1" > argument; echo {{a}}', 'sh', '{{text}}'],
      templates: { file: 'file.template' },
      variables: { ...variables, text: { choices: [text] } },
    },
    { 'file.template': '{{text}}' },
  );
  const { best } = (await run()).folders;
  expect(['argument', 'file'].map((name) => readFileSync(join(best, name), 'utf8'))).toEqual([
    text,
    text,
  ]);
  expect(existsSync(join(best, 'hit'))).toBe(false);
});

test.each(['../a.txt', 'in/../../a.txt', '/a.txt'])(
  'a template cannot be written to %s',
  async (target) => {
    const problem = { command: ['cat', 'a.txt'], templates: { [target]: 't' }, variables };
    await expect(project(problem, { t: '{{a}}' }).run()).rejects.toThrow(/folder/);
  },
);

test('a misspelt name in a template is refused with its line', async () => {
  const problem = { command: ['cat', 'a.txt'], templates: { 'a.txt': 't' }, variables };
  await expect(project(problem, { t: '{{a}}\n{{aa}}' }).run()).rejects.toThrow(
    't:2: {{aa}} is no variable',
  );
});

test('the ngspice example ends on a filter that meets its limits', async (context) => {
  requireProgram(context, 'ngspice');
  const problem = inRepository('examples/ngspice-filter/filter.json');
  const flags = '--max-evaluations 200 --seed 1 --journal run.jsonl --json'.split(' ');
  const { x, feasible, outputs } = JSON.parse(
    (await cli(['run', problem, ...flags], folderWith())).stdout,
  );
  // The transfer function of a Sallen-Key stage, with kilo-ohms times nanofarads in microseconds.
  const w = 2 * Math.PI * 1e4 * 1e-6;
  const loss = Math.hypot(1 - w * w * x.r1 * x.r2 * x.c1 * x.c2, w * x.c2 * (x.r1 + x.r2));
  expect(feasible).toBe(true);
  expect(outputs.attenuation).toBeCloseTo(20 * Math.log10(loss), 2);
  expect(outputs.capacitance).toBeCloseTo(x.c1 + x.c2, 5);
});
