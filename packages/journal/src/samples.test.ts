import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize, openStudy } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith, inRepository, recordsOf } from '../../../test/support/files';
import { journalled } from '../../../test/support/journals';
import { cube } from '../../../test/support/objectives';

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

test('the stored sample with times and an outage opens whole', async () => {
  const { journal, run } = journalled({ optimizer: 'Global', maxEvaluations: 24, onError: 'skip' });
  cpSync(inRepository('test/fixtures/journals/v2-outage.jsonl'), journal);
  const values = recordsOf(journal).flatMap(({ value, reason }) => (reason ? [] : value));
  const { result, calls } = await run();
  expect([values.length, calls]).toEqual([24, []]);
  expect(result).toMatchObject({ evaluations: 24, failures: 0, value: Math.min(...values) });
});

test('the stored sample of a study opens whole, with its open trial', async () => {
  const journal = join(folderWith(), 'run.jsonl');
  cpSync(inRepository('test/fixtures/journals/v2-study.jsonl'), journal);
  const study = await openStudy({
    variables: {
      metal: { choices: ['steel', 'brass'] },
      gap: { min: 0, max: 1, step: 0.25 },
      heat: { min: 20, max: 90 },
    },
    journal,
  });
  expect(await study.ask()).toEqual({
    id: 9,
    x: { metal: 'brass', gap: 0, heat: 49.149444123177325 },
  });
  expect(await study.close()).toMatchObject({ evaluations: 8, value: 0.015929677928480147 });
});
