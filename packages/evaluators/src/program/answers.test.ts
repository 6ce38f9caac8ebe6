import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { folderWith, recordsOf } from '../../../../test/support/files';
import { cube } from '../../../../test/support/objectives';
import { asking, shell } from '../../../../test/support/shell';

function printing(text, fields = {}, options = {}) {
  const program = shell('cat $log');
  writeFileSync(join(program.folder, 'log'), text);
  return program.run(asking(0), options, fields);
}

describe('what programs print', () => {
  test.each([
    'cost = 1.5\n',
    '[1] 1.5\n',
    'np.float64(1.5)\n',
    '[1.5]\n',
    'array([1.5])\n',
    '\x1b[32m1.5\x1b[0m\n',
    '1.5\nDone.\n',
    'Solver 2.1 starting\n   1.50000000000000     \n',
    'value = 1.5\ntime = 0.03\n',
    '{"value": 1.5}\nDone.\n',
  ])('%j is 1.5', async (text) => {
    expect(await printing(text)).toMatchObject({ value: 1.5, failures: 0, warnings: [] });
  });

  test.each([
    ['Fortran', '   1500.00000000000       -2000.00000000000     \n  -3000.00000000000\n'],
    ['MATLAB', 'ans =\n\n   1.0e+03 *\n\n    1.5000   -2.0000   -3.0000\n\n'],
    ['R', '[1]  1500 -2000\n[3] -3000\n'],
  ])('a list from %s is read whole', async (_, text) => {
    const { value, constraints } = await printing(text, { inequalities: 2 });
    expect([value, ...constraints.map((each) => each.value)]).toEqual([1500, -2000, -3000]);
  });

  test('a value that is followed by a timing is named as doubtful', async () => {
    expect((await printing('1.5\n0.03\n')).warnings).toEqual([expect.stringMatching(/timing/)]);
  });

  test('1,5 is not taken for a value and an inequality', async () => {
    await expect(printing('1,5\n', { inequalities: 1 })).rejects.toThrow(/"1,5".*comma/);
  });

  test('a number that is followed by an error is no answer', async () => {
    await expect(printing('0.25\nError: the mesh diverged\n')).rejects.toThrow('mesh diverged');
  });

  test('named lines are the outputs', async () => {
    const options = { goal: 'mass', constraints: { stress: { max: 250 } } };
    expect(await printing('mass = 2.5 kg\nstep 7\nstress: 2.1D+02\n', {}, options)).toMatchObject({
      value: 2.5,
      outputs: { mass: 2.5, stress: 210 },
      feasible: true,
    });
  });

  test('an output file is read in place of what is printed', async () => {
    const program = shell('echo 99; echo "cost = $x" > out.txt');
    const journal = join(program.folder, 'run.jsonl');
    const result = await program.run(asking(0.5, 0.25), { journal }, { outputFile: 'out.txt' });
    expect(result.value).toBe(0.25);
    expect(readFileSync(join(result.folders.best, 'out.txt'), 'utf8')).toBe('cost = 0.25\n');
  });

  test.each([false, true])('/dev/stderr and /dev/stdout can be opened (%s)', async (persistent) => {
    const program = shell('echo log > /dev/stderr && echo $x > /dev/stdout', persistent);
    expect(await program.run(asking(1, 0.5))).toMatchObject({ value: 0.5, failures: 0 });
  });

  test('/dev/stdin can be opened', async () => {
    const command = ['sh', '-c', 'while read -r x; do echo $x; done < /dev/stdin'];
    const options = { bounds: cube(1, -1, 1), optimizer: asking(1, 0.5) };
    expect((await minimize({ command, persistent: true }, options)).value).toBe(0.5);
  });
});

describe('a persistent program', () => {
  const POINTS = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2];
  const expectTrueRecords = (journal) =>
    expect(recordsOf(journal).map(({ x, value }) => [x[0], value])).toEqual(
      POINTS.map((x) => [x, x]),
    );

  test.each([
    ['a banner', 'echo $x', { before: 'echo "Solver 2.1 is ready"' }],
    ['a warning after each answer', 'echo $x; sleep 0.02; echo "warning: slow step"', {}],
    ['a count at its end', 'echo $x', { after: 'echo 8' }],
  ])('may print %s', async (_, body, ends) => {
    const program = shell(body, true, ends);
    const journal = join(program.folder, 'run.jsonl');
    expect((await program.run(asking(...POINTS), { journal })).failures).toBe(0);
    expectTrueRecords(journal);
  });

  test.each([
    ['with its answer', 'printf -- "-7\\n$x\\n"'],
    ['before its answer', 'echo -7; sleep 0.05; echo $x'],
  ])('that prints a stray number %s leaves no shifted value', async (_, stray) => {
    const body = `sleep 0.01; if [ $x = 0.7 ] && [ ! -e $log ]; then touch $log; ${stray}; else echo $x; fi`;
    const program = shell(body, true);
    const journal = join(program.folder, 'run.jsonl');
    const error = await program.run(asking(...POINTS), { journal }).catch((error) => error);
    expect(error.message).toMatch(/tagged/);
    expect(error.result).toBeUndefined();
    expect(await program.run(asking(...POINTS), { journal })).toMatchObject({
      x: [0.2],
      value: 0.2,
      evaluations: POINTS.length,
    });
  });

  test('that tags its answers may print anything else', async () => {
    const folder = folderWith({
      'simulator.mjs': `import { createInterface } from 'node:readline';
        console.log('Solver 2.1');
        for await (const line of createInterface({ input: process.stdin })) {
          const { id, x } = JSON.parse(line);
          console.log(-7, '\\n{"value": -7}');
          console.log(JSON.stringify({ id, value: x[0] }));
          console.log(-7);
        }`,
    });
    const journal = join(folder, 'run.jsonl');
    await minimize(
      { command: [process.execPath, join(folder, 'simulator.mjs')], persistent: 'tagged' },
      { bounds: cube(1, -1, 1), optimizer: asking(...POINTS), journal },
    );
    expectTrueRecords(journal);
  });
});
