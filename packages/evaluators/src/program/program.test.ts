import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { minimize, RunError } from 'globalts';
import { describe, expect, test, vi } from 'vitest';
import { folderWith, inRepository, startCli } from '../../../../test/support/files';
import { asking, isGone, shell } from '../../../../test/support/shell';
import { cube, timeless } from '../../../../test/support/objectives';
import { requireProgram } from '../../../../test/support/tools';
import customFunction from '../../../../examples/custom-function/CustomFunction';
import { LineSplitter } from './lines';
import { readValue } from './output';

describe.each([false, true])('persistent: %s', (persistent) => {
  test('coordinates and values keep their full precision', async () => {
    const result = await shell('printf "\\n$x\\r\\n\\r\\n"', persistent).run(
      asking(1 / 3, -1e-7 / 3),
    );
    expect(result).toMatchObject({ x: [-1e-7 / 3], value: -1e-7 / 3, failures: 0 });
  });

  test.each([
    ['exits with an error', 'echo "no mesh" >&2; exit 3', /exited with code 3.*no mesh/],
    ['prints no number', 'echo "1,5"', /"1,5".*decimal comma/],
    ['hangs', 'sleep 100', /timeoutSeconds/],
    [
      'floods its output',
      'head -c 30000000 /dev/zero | tr "\\0" 1 | tee /dev/stderr; echo',
      /not a number/,
    ],
  ])(
    'a point where the program %s has failed, and the run goes on',
    async (mishap, body, reason) => {
      const program = shell(`if [ $x = 0.5 ]; then ${body}; else echo $x; fi`, persistent);
      const result = await program.run(asking(1, 0.5, -1), {
        timeoutSeconds: mishap === 'hangs' ? 1 : undefined,
      });
      expect(result).toMatchObject({ value: -1, evaluations: 3, failures: 1 });
      expect(program.warnings).toEqual([expect.stringMatching(reason)]);
      expect(program.warnings[0]).toContain('[0.5]');
      expect(program.warnings[0].length).toBeLessThan(3000);
    },
  );

  test('concurrent calls have scratch folders of their own, which are removed', async () => {
    const program = shell(
      // Each waits for the others, so that the calls overlap at any timing.
      'echo $GLOBALTS_SCRATCH >> $log; until [ $(wc -l < $log) -ge 3 ]; do sleep 0.01; done; touch $GLOBALTS_SCRATCH/work && echo $x',
      persistent,
    );
    expect((await program.run(asking(0, 0.5, 1), { threads: 3 })).failures).toBe(0);
    expect(new Set(program.logged()).size).toBe(3);
    expect(program.logged().filter(existsSync)).toEqual([]);
  });

  test('a point is paid for once, unless the cache is off', async () => {
    for (const [cache, calls] of [
      [undefined, 2],
      [false, 5],
    ]) {
      const program = shell('echo $x >> $log; echo $x', persistent);
      const { evaluations } = await program.run(asking(1, 1, 0, 1, 0), { parallelism: 3, cache });
      expect([evaluations, program.logged().length]).toEqual([calls, calls]);
    }
  });

  test.each([
    ['exit 1', 10],
    ['echo nan', 20],
  ])('a program that only ever does "%s" is given up', async (body, calls) => {
    const program = shell(`echo $x >> $log; ${body}`, persistent);
    await expect(program.run('Global', { onError: 'skip' })).rejects.toThrow(
      `The first ${calls} points all failed`,
    );
    expect(program.logged()).toHaveLength(calls);
  });

  test('a program that cannot start stops the run', async () => {
    const error = await minimize(
      { command: ['./no-such-simulator'], persistent },
      { bounds: cube(1), onError: 'skip' },
    ).catch((error) => error);
    expect(error).toBeInstanceOf(RunError);
    expect(error.message).toMatch(/"\.\/no-such-simulator" could not be started: it was not found/);
  });

  test.for(['a timeout', 'an abort', 'Ctrl-C'])(
    'no grandchild outlives %s',
    async (end, { skip }) => {
      skip(!existsSync('/proc/self'), 'this test looks at /proc');
      // timeout makes a process group of its own.
      const program = shell(
        `timeout 100 sh -c "echo \\$\\$ >> $log; exec sleep 100"; :`,
        persistent,
      );
      const hasStarted = () => vi.waitUntil(() => program.logged().length > 0, 60_000);
      if (end === 'Ctrl-C') {
        const { child, output, ended } = startCli(
          ['run', 'p.json'],
          folderWith({ 'p.json': JSON.stringify({ ...program.source, bounds: cube(1) }) }),
        );
        await hasStarted();
        child.kill('SIGINT');
        await vi.waitUntil(() => output.stderr.includes('A second Ctrl-C'), 60_000);
        child.kill('SIGINT');
        expect((await ended).code).toBe(130);
      } else {
        const controller = new AbortController();
        if (end === 'an abort') void hasStarted().then(() => controller.abort());
        await expect(
          program.run(asking(0), {
            signal: controller.signal,
            timeoutSeconds: end === 'a timeout' ? 1 : undefined,
          }),
        ).rejects.toThrow(RunError);
      }
      expect(program.logged()).toHaveLength(1);
      await vi.waitUntil(() => program.logged().every(isGone), 5000);
    },
  );
});

test('arguments reach the program as text, not through a shell', async () => {
  const command = [process.execPath, '-p', 'process.argv[1].length', '$(exit 1); *'];
  expect((await minimize({ command }, { bounds: cube(1), maxEvaluations: 1 })).value).toBe(12);
});

test('the last non-empty line is the value', async () => {
  expect((await shell('echo 7; printf "50%%\\r1.5D+03\\n  \\n"', false).run(asking(0))).value).toBe(
    1500,
  );
});

test('a persistent program is started once for each worker', async () => {
  const program = shell('echo $$ >> $log; echo $x', true);
  await program.run('PGlobal', { threads: 2, parallelism: 5, maxEvaluations: 200 });
  expect(new Set(program.logged()).size).toBe(2);
});

test('constraints given as functions apply to a program', async () => {
  const program = shell('echo $x >> $log; echo $x', true);
  const result = await program.run(
    { module: 'Global', penalty: 'Barrier' },
    { inequalities: [([x]) => 0.25 - x], seed: 1 },
  );
  expect(result.value).toBeCloseTo(0.25, 5);
  expect(Math.min(...program.logged().map(Number))).toBe(result.value);
});

test('special values are read as languages print them', () => {
  expect(['nan', '-nan(ind)', 'NaN', 'inf', '+Infinity', '-Inf', '1.0-100'].map(readValue)).toEqual(
    [NaN, NaN, NaN, Infinity, Infinity, -Infinity, 1e-100],
  );
});

test('lines do not depend on how the output is cut into chunks', () => {
  const text = fc.string({ unit: fc.constantFrom('1', '.', ' ', '\r', '\n') });
  fc.assert(
    fc.property(fc.array(text), (chunks) => {
      const lines = [];
      const splitter = new LineSplitter((line) => lines.push(line));
      for (const chunk of chunks) splitter.push(chunk);
      splitter.end();
      const whole = chunks.join('');
      expect(lines).toEqual(
        whole.match(/[^\r\n]*(\r+\n?|\n)|[^\r\n]+/g)?.map((line) => line.replace(/[\r\n]/g, '')) ??
          [],
      );
    }),
  );
});

test.for([
  ['python3', 'python-simulator/per-point.json', 6],
  ['python3', 'python-simulator/persistent.json', 100],
  ['java', 'java-class/problem.json', 100],
])(
  'the example in %s, %s, computes the custom function',
  async ([program, file, maxEvaluations], context) => {
    requireProgram(context, program);
    const options = { optimizer: 'Global', seed: 1, maxEvaluations, parallelism: 2 };
    const inline = await minimize(customFunction, {
      ...options,
      bounds: [
        [0.1, 20],
        [-50, 50],
      ],
    });
    const external = await minimize({ module: inRepository(`examples/${file}`) }, options);
    expect(timeless(external)).toEqual({
      ...timeless(inline),
      value: expect.closeTo(inline.value, 9),
    });
  },
);

test('a program with constraints that only prints nan is given up early', async () => {
  const source = { ...shell('echo nan 0', false).source, inequalities: 1 };
  await expect(minimize(source, { bounds: cube(1), maxEvaluations: 300 })).rejects.toThrow(
    'The first 20 points',
  );
});

test.each([
  [
    'prints a warning before one value',
    'if [ $x = 0.5 ]; then printf "careful\\n$x\\n"; else echo $x; fi',
    0,
  ],
  ['retires after each point', 'echo $x; sleep 0.05; exit 0', 0],
])('a persistent program that %s loses no point', async (_, body, failures) => {
  expect(await shell(body, true).run(asking(1, 0.5, -1))).toMatchObject({
    value: -1,
    evaluations: 3,
    failures,
  });
});
