import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError, minimize } from 'globalts';
import { expect, test } from 'vitest';
import { catalogueProblems } from '../packages/problems/src';
import { cli, folderWith } from './support/files';

const variables = {
  metal: { choices: ['steel', 'brass', '=tin'] },
  coated: { choices: [true, false] },
  ohms: { values: [1500, 1000, 1200, 4700] },
  gap: { min: 0.1, max: 0.95, step: 0.1 },
  heat: { min: 0, max: 1 },
};
const cost = ({ metal, coated, ohms, gap, heat }) =>
  Number(metal !== '=tin') +
  Number(coated) +
  Math.abs(ohms - 1200) / 1e3 +
  (gap - 0.3) ** 2 +
  (heat - 0.5) ** 2;
const BEST = { metal: '=tin', coated: false, ohms: 1200, gap: 0.3, heat: expect.closeTo(0.5, 1) };

test.each(['Auto', 'Bayesian', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa'])(
  '%s sees only allowed values, and finds the best',
  async (optimizer) => {
    const gaps = new Set();
    const objective = (x) => {
      expect(variables.metal.choices).toContain(x.metal);
      expect(variables.ohms.values).toContain(x.ohms);
      gaps.add(x.gap);
      return cost(x);
    };
    const maxEvaluations = { Bayesian: 80, Auto: 400, Direct: 1500 }[optimizer] ?? 4000;
    const result = await minimize(objective, { variables, optimizer, seed: 1, maxEvaluations });
    expect(result).toMatchObject({ x: BEST, onBounds: [] });
    expect([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]).toEqual(
      expect.arrayContaining([...gaps]),
    );
  },
);

test('retunings that the cache answers do not take every turn', async () => {
  const lines = [];
  const logger = { debug: (line) => lines.push(line), info() {}, warn() {} };
  await minimize(cost, { variables, seed: 1, maxEvaluations: 2000, logger });
  const turns = lines.filter((line) => line.startsWith('switch:')).length;
  expect(turns).toBeGreaterThan(3);
  expect(turns).toBeLessThan(200);
});

test('the default retunes the other variables for each option', async () => {
  let solved = 0;
  for (const { objective, variables } of [1, 2].flatMap(catalogueProblems))
    if ((await minimize(objective, { variables, seed: 1, maxEvaluations: 400 })).value < 0.01)
      solved++;
  expect(solved).toBeGreaterThanOrEqual(15);
});

test('a small grid is exhausted, each point once, and the answer is called exact', async () => {
  const range = fc.record({
    first: fc.integer({ min: -50, max: 50 }),
    step: fc.integer({ min: 1, max: 9 }),
    count: fc.integer({ min: 2, max: 7 }),
  });
  const property = fc.asyncProperty(
    range,
    fc.integer({ min: 1, max: 8 }),
    async ({ first, step, count }, parallelism) => {
      const seen = [];
      const objective = ({ a, b }) => (seen.push([a, b]), Math.sin(99 * a + b.length));
      const a = { min: first / 100, max: (first + step * (count - 1)) / 100, step: step / 100 };
      const grid = { a, b: { choices: ['x', 'yy', 'zzz'] } };
      const result = await minimize(objective, {
        variables: grid,
        parallelism,
        seed: 1,
        maxEvaluations: 5000,
      });
      const all = Array.from({ length: count }, (_, k) =>
        grid.b.choices.map((b) => [(first + step * k) / 100, b]),
      ).flat();
      expect(seen.toSorted()).toEqual(all.toSorted());
      expect(result.stopReason).toBe('exhausted');
      expect(result.warnings[0]).toContain('exact');
    },
  );
  await fc.assert(property, { numRuns: 15 });
});

test('a program gets choices as text, and the journal, the CSV file and the report keep them', async () => {
  const script =
    'const [metal, , ohms] = process.argv.slice(2); console.log(metal.length + ohms / 1e3)';
  const { metal, coated, ohms } = variables;
  const problem = {
    command: [process.execPath, 'cost.cjs'],
    variables: { metal, coated, ohms },
    start: { metal: 'brass', coated: true, ohms: 4700 },
  };
  const folder = folderWith({ 'cost.cjs': script, 'problem.json': JSON.stringify(problem) });
  const flags = [
    '--seed=1',
    '--journal=run.jsonl',
    '--minima=minima.csv',
    '--report=run.html',
    '--json',
  ];
  for (let session = 0; session < 2; session++) {
    const { stdout } = await cli(['run', 'problem.json', ...flags], folder);
    expect(JSON.parse(stdout)).toMatchObject({
      x: { metal: '=tin', ohms: 1000 },
      value: 5,
      evaluations: 24,
    });
  }
  expect(readFileSync(join(folder, 'minima.csv'), 'utf8')).toContain(`"'=tin"`);
  expect(readFileSync(join(folder, 'run.html'), 'utf8')).toContain('brass');
});

test('a journal is refused when the choices have changed', async () => {
  const options = { seed: 1, maxEvaluations: 5, journal: join(folderWith(), 'run.jsonl') };
  await minimize(cost, { ...options, variables });
  const reordered = { ...variables, coated: { choices: [false, true] } };
  await expect(minimize(cost, { ...options, variables: reordered })).rejects.toThrow(
    'choices of "coated"',
  );
});

test.each([
  [{ choices: [] }, '1 to 1000 items'],
  [{ choices: ['a', 'a'] }, '"a" is given twice'],
  [{ choices: [{}] }, 'item 1 is'],
  [{ values: [1, '2'] }, 'other things are choices'],
  [{ values: [1, 2], min: 0 }, 'cannot have min too'],
  [{ min: 0, max: 1, step: 0 }, 'step must be a number above 0'],
  [{ min: 0, max: 9, step: 0.5, integer: true }, 'step must be whole'],
  [{ min: 0, max: 1e9, step: 1e-9 }, 'lost in rounding'],
])('the variable %j is refused', async (a, message) => {
  await expect(minimize(() => 0, { variables: { a } })).rejects.toSatisfy(
    (error) => error instanceof InputError && error.message.includes(message),
  );
});

test.each([
  [{ metal: 'gold' }, 'expected one of'],
  [{ ohms: 1100 }, 'expected one of'],
  [{ gap: 0.25 }, 'in steps of 0.1'],
])('a start with %j is refused', async (change, message) => {
  const start = { metal: 'steel', coated: true, ohms: 1000, gap: 0.1 + 0.2, heat: 0, ...change };
  await expect(minimize(cost, { variables, start })).rejects.toThrow(message);
});
