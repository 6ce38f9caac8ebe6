import {
  closeSync,
  cpSync,
  openSync,
  existsSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError, minimize } from 'globalts';
import { describe, expect, test, vi } from 'vitest';
import { cli, folderWith, inRepository, start, startCli } from '../../../test/support/files';
import { cube, jittery, rastrigin, recorded, timeless } from '../../../test/support/objectives';
import { parseEntry, recordLine } from './format';

const BASE = { bounds: cube(2), optimizer: 'PGlobal', maxEvaluations: 400 };
const rough = (x) => (x[0] < -4 ? NaN : rastrigin(x));

function journalled(base = {}) {
  const journal = join(folderWith(), 'run.jsonl');
  const run = async (options = {}, wrap = (objective) => objective) => {
    const objective = recorded(rough);
    const warnings = [];
    const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
    const result = await minimize(wrap(objective), {
      ...BASE,
      ...base,
      journal,
      logger,
      sameProblem: true,
      ...options,
    });
    return { result: timeless(result), calls: objective.calls, warnings };
  };
  return {
    journal,
    run,
    records: () => readFileSync(journal, 'utf8').match(/^\{"x".*\}$/gm) ?? [],
  };
}

test('records read back exactly', () => {
  const number = fc.double().map((value) => value + 0);
  const levels = fc.array(number);
  const outcome = fc.oneof(
    number,
    fc.record(
      { value: number, inequalities: levels, equalities: levels },
      { requiredKeys: ['inequalities', 'equalities'] },
    ),
  );
  fc.assert(
    fc.property(
      fc.array(fc.double({ noNaN: true, noDefaultInfinity: true })),
      outcome,
      (x, outcome) => {
        const record = { key: JSON.stringify(x), outcome, job: 3, step: 4 };
        expect(parseEntry(recordLine(record), x.length)).toEqual(record);
      },
    ),
  );
});

describe.each([
  ['one lane', { parallelism: 1 }],
  ['four lanes', { parallelism: 4 }],
  [
    'a cache and a barrier',
    {
      parallelism: 3,
      cache: true,
      inequalities: [([x]) => x],
      optimizer: { module: 'PGlobal', penalty: 'Barrier' },
    },
  ],
])('with %s', (_, base) => {
  test('a journal cut at any byte resumes to the same result, and repeats only what was cut', async () => {
    const { journal, run, records } = journalled({ ...base, seed: 1 });
    const whole = await run({}, (objective) => jittery(objective, 1));
    expect(whole.result).toEqual(timeless(await minimize(rough, { ...BASE, ...base, seed: 1 })));
    const bytes = readFileSync(journal);
    const paid = () => records().filter((line) => line.includes('"value"')).length;
    await fc.assert(
      fc.asyncProperty(fc.nat(bytes.length), async (length) => {
        writeFileSync(journal, bytes.subarray(0, length));
        const kept = paid();
        const { result, calls, warnings } = await run();
        expect({ result, warnings, calls: calls.length, paid: paid() }).toEqual({
          result: whole.result,
          warnings: [],
          calls: 400 - kept,
          paid: 400,
        });
      }),
      { numRuns: 25, examples: [[0], [9], [60], [bytes.length - 1], [bytes.length]] },
    );
  });

  test('a finished run continues under a larger budget, with the seed and parallelism of the journal', async () => {
    const { run } = journalled(base);
    const { seed } = (await run()).result;
    const { result, calls, warnings } = await run({ maxEvaluations: 900, parallelism: undefined });
    expect(result).toEqual(
      timeless(await minimize(rough, { ...BASE, ...base, seed, maxEvaluations: 900 })),
    );
    expect([calls.length, warnings]).toEqual([500, []]);
  });
});

test('an unordered run is replayed in its recorded order', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.double({ min: 0.1, max: 1, noNaN: true }),
      async (seed, share) => {
        const optimizer = {
          module: 'PGlobal',
          newSampleSize: 10,
          patience: 0,
          localOptimizer: { relativeConvergence: 1e-2 },
        };
        const { journal, run, records } = journalled({
          ordered: false,
          parallelism: 4,
          seed,
          optimizer,
        });
        const first = await run({}, (objective) => jittery(objective, 1));
        expect(await run()).toEqual({ result: first.result, calls: [], warnings: [] });

        const bytes = readFileSync(journal);
        writeFileSync(journal, bytes.subarray(0, Math.floor(share * bytes.length)));
        const kept = records().length;
        const resumed = await run({ maxEvaluations: 700 }, (objective) => jittery(objective, 2));
        expect([resumed.calls.length, resumed.warnings]).toEqual([700 - kept, []]);
        expect(await run({ maxEvaluations: 700 })).toEqual({ ...resumed, calls: [] });
      },
    ),
    { numRuns: 25 },
  );
});

test('a changed algorithm warns, keeps every record and goes on', async () => {
  const visiting = (...coordinates) =>
    class Visitor {
      async optimize(run) {
        for (const coordinate of coordinates) await run.evaluate([[coordinate, coordinate]]);
      }
    };
  const { run } = journalled({ maxEvaluations: 5 });
  await run({ optimizer: visiting(0.2, 0.5, 0.7) });
  const { result, calls, warnings } = await run({ optimizer: visiting(0.9, 0.5, 1, 0.8) });
  expect(warnings).toEqual([expect.stringContaining('other points')]);
  expect(calls.map(({ x }) => x[0])).toEqual([4.5, 5]);
  expect(result).toMatchObject({
    x: [1, 1],
    value: 0,
    evaluations: 5,
    stopReason: 'maxEvaluations',
  });
});

test('the point at which the objective threw is tried again', async () => {
  const { run } = journalled({ seed: 1 });
  const throwing = (objective) => (x) =>
    objective.calls.length === 150 ? JSON.parse('{') : objective(x);
  await expect(run({}, throwing)).rejects.toThrow('threw');
  expect((await run()).calls).toHaveLength(250);
});

test('a damaged line costs only its own evaluation', async () => {
  const { journal, run, records } = journalled();
  const first = await run();
  writeFileSync(
    journal,
    `\ufeff${readFileSync(journal, 'utf8').replace(records()[7], '{"x":[0.1').replaceAll('\n', '\r\n')}`,
  );
  expect(await run()).toEqual({
    result: first.result,
    calls: [first.calls[7]],
    warnings: [expect.stringContaining('run.jsonl:9: 1 damaged')],
  });
});

test.each([
  [
    {
      bounds: [
        [-5, 5],
        [-5, 6],
      ],
    },
    'bounds[1] was [-5, 5] and is now [-5, 6]',
  ],
  [{ bounds: cube(3) }, 'the number of variables was 2 and is now 3'],
  [{ seed: 2 }, 'seed was 1 and is now 2'],
  [{ optimizer: 'Global' }, 'module was "PGlobal" and is now "Global"'],
  [
    { optimizer: { module: 'PGlobal', clusterizer: { alpha: 0.5 } } },
    'clusterizer.alpha was 0.9 and is now 0.5',
  ],
  [{ inequalities: [() => 0] }, 'the number of inequalities was 0 and is now 1'],
  [{ start: [0, 0] }, 'start was not set'],
])('another run is refused, and the file is left as it is (%#)', async (change, message) => {
  const { journal, run } = journalled({ seed: 1, maxEvaluations: 5 });
  await run();
  const torn = `${readFileSync(journal, 'utf8')}{"x":[0.`;
  writeFileSync(journal, torn);
  const error = await run(change).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect([readFileSync(journal, 'utf8'), existsSync(`${journal}.lock`)]).toEqual([torn, false]);
});

test.each([
  ['x,y\n1,2\n', 'not a globalts journal'],
  ['{"format":"globalts-journal","version":3}\n', 'format version 3'],
  ['{"format":"globalts-journal","version":1,"see\n{}\n', 'first line is damaged'],
])('the file %j is refused and left as it is', async (content, message) => {
  const { journal, run } = journalled();
  writeFileSync(journal, content);
  await expect(run()).rejects.toThrow(message);
  expect(readFileSync(journal, 'utf8')).toBe(content);
});

test('a journal in use is refused', async () => {
  const { run } = journalled();
  let second;
  await run({}, (objective) => async (x) => {
    second ??= await run().catch((error) => error);
    return objective(x);
  });
  expect(second.message).toContain(`in use by process ${process.pid}`);
});

test.each([
  ['v1-ordered.jsonl', {}],
  [
    'v1-unordered-constrained.jsonl',
    {
      ordered: false,
      inequalities: [([x]) => x],
      optimizer: { module: 'PGlobal', penalty: 'Barrier' },
    },
  ],
])('the stored sample %s opens whole', async (name, options) => {
  const { journal, run, records } = journalled({ maxEvaluations: 30, ...options });
  cpSync(inRepository(`test/fixtures/journals/${name}`), journal);
  const values = records()
    .map((line) => JSON.parse(line).value)
    .filter((value) => value !== undefined);
  const { result, calls } = await run();
  expect(calls).toEqual([]);
  expect(result).toMatchObject({
    seed: 1,
    evaluations: 30,
    failures: values.filter((value) => value === 'NaN').length,
    value: Math.min(...values.filter(Number.isFinite)),
  });
});

test('the stored sample with names, reasons and a summary opens whole', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  cpSync(inRepository('test/fixtures/journals/v1-named-maximized.jsonl'), journal);
  const result = await minimize(() => expect.unreachable(), {
    variables: { size: { min: 1, max: 5, integer: true }, rate: { min: 0.01, max: 10, log: true } },
    equalities: [({ size, rate }) => rate - size],
    maximize: true,
    maxEvaluations: 160,
    journal,
    sameProblem: true,
    logger: { warn() {}, info() {}, debug() {} },
  });
  expect(result).toMatchObject({
    x: { size: 3 },
    value: 9.00000015219176,
    evaluations: 160,
    failures: 7,
  });
});

test('the stored sample with outputs, residuals and limits opens whole', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  cpSync(inRepository('test/fixtures/journals/v2-outputs.jsonl'), journal);
  const records = readFileSync(journal, 'utf8')
    .match(/^\{"x".*/gm)
    .map((line) => JSON.parse(line));
  const sums = records
    .filter(({ outputs }) => outputs?.size <= 1)
    .map(({ residuals: [a, b] }) => a * a + b * b);
  const result = await minimize(() => expect.unreachable(), {
    bounds: cube(2),
    constraints: { size: { max: 1 } },
    maxEvaluations: 30,
    journal,
    sameProblem: true,
    logger: { warn() {}, info() {}, debug() {} },
  });
  expect(result).toMatchObject({ evaluations: 30, value: Math.min(...sums), feasible: true });
  expect(result.outputs.size).toBe(result.x[0] + result.x[1]);
});

test('an evaluation that outlives its run writes to no file', async () => {
  const folder = folderWith();
  const controller = new AbortController();
  let finish;
  const objective = ([x]) =>
    x === 1 ? x : new Promise((resolve) => ((finish = resolve), controller.abort()));
  await minimize(objective, {
    bounds: cube(1),
    start: [1],
    signal: controller.signal,
    journal: join(folder, 'run.jsonl'),
  });

  // One of these takes the descriptor that the journal had.
  const others = Array.from({ length: 20 }, () => openSync(join(folder, 'mine'), 'a'));
  finish(0);
  await new Promise(setImmediate);
  others.forEach((descriptor) => closeSync(descriptor));
  expect(readFileSync(join(folder, 'mine'), 'utf8')).toBe('');
});

test('only what the user chose is held against a later release', async () => {
  const { journal, run } = journalled({ optimizer: { descent: { memory: 9 }, scan: 'Powell' } });
  await run({ maxEvaluations: 1 });
  const [header] = readFileSync(journal, 'utf8').split('\n');
  expect(JSON.parse(header).chosen).toEqual(['descent.memory', 'scan.module']);
});

test('retryFailed undoes failures, for good', async () => {
  const { run } = journalled({ seed: 1, onError: 'skip' });
  let calls = 0;
  const flaky = (objective) => (x) => (++calls % 10 === 0 ? expect.unreachable() : objective(x));
  expect((await run({}, flaky)).calls).toHaveLength(360);
  expect((await run()).calls).toEqual([]);

  const retried = await run({ retryFailed: true });
  expect(retried.calls).toHaveLength(40);
  expect(retried.result.evaluations).toBe(400);
  expect((await run()).calls).toEqual([]);
});

test('a run that ends before it has caught up leaves the journal as it is', async () => {
  const { journal, run } = journalled({ seed: 1 });
  await run();
  const before = readFileSync(journal, 'utf8');
  await run({ maxEvaluations: 50 });
  expect(readFileSync(journal, 'utf8')).toBe(before);
});

describe('from the command line', () => {
  // It counts its calls in a file, and sends its own process the signal named in STRIKE.
  const PROBLEM = `import { appendFileSync, statSync } from 'node:fs';
    export default { bounds: [[-5, 5], [-5, 5]], objective([x, y]) {
      appendFileSync('calls', '.');
      if (process.env.STRIKE && statSync('calls').size >= 250) process.kill(process.pid, process.env.STRIKE);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return x * x + y * y + 9 * Math.sin(3 * x * y);
    } };`;
  const FLAGS = [
    'run',
    'p.mjs',
    '-o',
    'PGlobal',
    '--max-evaluations',
    '600',
    '--json',
    '--log-level',
    'warn',
  ];
  const FIRST = ['--seed', '1', '--parallelism', '2'];
  const resultOf = async (run) => timeless(JSON.parse((await run).stdout));

  test.each([
    ['1', '2'],
    ['2', '1'],
  ])(
    'after kill -9 on %s thread(s), a run on %s ends as if nothing had happened',
    async (before, after) => {
      const folder = folderWith({ 'p.mjs': PROBLEM });
      const killed = await cli(
        [...FLAGS, ...FIRST, '--journal', 'j', '--threads', before],
        folder,
        { STRIKE: 'SIGKILL' },
      );
      expect(killed.code).toBeNull();
      const resumed = await resultOf(cli([...FLAGS, '--journal', 'j', '--threads', after], folder));
      expect(statSync(join(folder, 'calls')).size).toBeLessThanOrEqual(600 + Number(before));
      expect(resumed).toEqual(await resultOf(cli([...FLAGS, ...FIRST], folder)));
    },
  );

  test('Ctrl-C loses nothing and says how to resume', async () => {
    const folder = folderWith({ 'p.mjs': PROBLEM });
    const { child, ended } = startCli(
      [...FLAGS, ...FIRST, '--max-evaluations', '100000', '--journal', 'j'],
      folder,
    );
    await vi.waitUntil(() => existsSync(join(folder, 'calls')), 60_000);
    child.kill('SIGINT');
    const { code, stdout, stderr } = await ended;
    expect([code, stderr]).toEqual([
      130,
      'Interrupted. Run the same command again to resume from j.\n',
    ]);
    expect(readFileSync(join(folder, 'j'), 'utf8').match(/^\{"x"/gm)).toHaveLength(
      JSON.parse(stdout).evaluations,
    );
  });

  test('an edited objective is refused unless the user vouches for it', async () => {
    const folder = folderWith({ 'p.mjs': PROBLEM });
    const flags = [...FLAGS, '--max-evaluations', '9', '--journal', 'j'];
    await cli(flags, folder);
    writeFileSync(join(folder, 'p.mjs'), `${PROBLEM} // a remark`);
    expect(await cli(flags, folder)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("the objective's source has changed"),
    });
    expect((await cli([...flags, '--same-problem'], folder)).code).toBe(0);
    expect(statSync(join(folder, 'calls')).size).toBe(9);
  });

  test.each(['1', '2'])(
    'a full disk on %s thread(s) stops the run, which can then be resumed',
    async (threads) => {
      const folder = folderWith({ 'p.mjs': PROBLEM });
      const flags = [...FLAGS, ...FIRST, '--threads', threads];
      const limited = [
        '-c',
        'trap "" XFSZ; ulimit -f 40; exec "$@"',
        'sh',
        process.execPath,
        inRepository('dist/cli.js'),
        ...flags,
        '--journal',
        'j',
      ];
      const { code, stderr } = await start('sh', limited, folder).ended;
      expect(code).toBe(1);
      expect(stderr).toMatch(
        /^error: The journal j could not be written.*\nThe best of \d+ evaluations/,
      );
      expect(await resultOf(cli([...flags, '--journal', 'j'], folder))).toEqual(
        await resultOf(cli(flags, folder)),
      );
    },
  );
});

test('a journal over its budget adds nothing and loses nothing', async () => {
  const { run } = journalled();
  const first = await run();
  const { result, calls, warnings } = await run({ maxEvaluations: 10 });
  expect([result.value, calls, warnings]).toEqual([
    first.result.value,
    [],
    [expect.stringContaining('more than the budget')],
  ]);
});
