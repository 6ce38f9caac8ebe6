import { closeSync, openSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError, minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../../../test/support/files';
import { BASE, journalled, rough } from '../../../test/support/journals';
import { cube, jittery, timeless } from '../../../test/support/objectives';
import { parseEntry, recordLine } from './format';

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
  ['{"format":"globalts-journal","version":4}\n', 'format version 4'],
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
