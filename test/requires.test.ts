import { join } from 'node:path';
import { minimize, openStudy } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith } from './support/files';

const box = (names, min = 0, max = 1, more = {}) =>
  Object.fromEntries([...names].map((name) => [name, { min, max, ...more }]));
const OPTIMIZERS = 'Auto Global PGlobal Mlsl Direct Glods Ssa Bayesian Niching'.split(' ');

/** It checks each point, and counts the calls, without the product. */
async function solve(objective, isAllowed, options) {
  let calls = 0;
  const counted = (x) => (
    calls++,
    isAllowed(x) ? objective(x) : expect.unreachable(JSON.stringify(x))
  );
  const result = await minimize(counted, { seed: 1, ...options });
  expect([result.evaluations, result.value]).toEqual([calls, objective(result.x)]);
  for (const { x, value } of result.minima)
    expect([isAllowed(x), objective(x)]).toEqual([true, value]);
  return result;
}

// A disc that covers a thousandth of the box.
const DISC = { variables: box('ab'), requires: ['(a - 0.7)^2 + (b - 0.2)^2 <= 0.000318'] };
const isInDisc = ({ a, b }) => (a - 0.7) ** 2 + (b - 0.2) ** 2 <= 0.000318;
const bowl = ({ a, b }) => 1e4 * ((a - 0.705) ** 2 + (b - 0.21) ** 2);

test.each(OPTIMIZERS)('%s finds the minimum in a thousandth of the box', async (optimizer) => {
  const maxEvaluations = optimizer === 'Bayesian' ? 30 : 600;
  expect((await solve(bowl, isInDisc, { ...DISC, optimizer, maxEvaluations })).value).toBeLessThan(
    1e-3,
  );
});

const squares =
  (...aims) =>
  (x) =>
    Object.values(x).reduce((sum, each, i) => sum + (each - aims[i]) ** 2, 0);

test.each([
  ['a * b <= 12', box('ab', 0, 9), squares(5, 5), 2 * (5 - 12 ** 0.5) ** 2],
  ['a + 2 * b <= 4 && 3 * a + b <= 6', box('ab', 0, 5), ({ a, b }) => -a - b, -2.8],
  [
    'a < b && b < c && c < d && d < e && e < f',
    box('abcdef'),
    squares(0.1, 0.2, 0.3, 0.4, 0.5, 0.6),
    0,
  ],
  ['a * a + b * b >= 0.64', box('ab', -1, 1), squares(0.3, 0), 0.25],
  ['a <= 0.1 || a >= 0.8', box('ab'), squares(0.6, 0.5), 0.04],
  [
    'm != "wood" || t >= 0.9',
    { m: { choices: ['wood', 'steel'] }, ...box('t') },
    ({ m, t }) => t + (m === 'steel'),
    0.9,
  ],
])('under %s the minimum is found', async (text, variables, objective, lowest) => {
  const isAllowed = new Function(`{ ${Object.keys(variables)} }`, `return ${text}`);
  const { value } = await solve(objective, isAllowed, {
    variables,
    requires: [text],
    maxEvaluations: 400,
  });
  expect(value).toBeCloseTo(lowest, 5);
});

test('the shares of a mixture sum to one', async () => {
  const isAllowed = ({ a, b, c }) => Math.abs(a + b + c - 1) < 1e-11;
  const options = { variables: box('abc'), requires: ['a + b + c == 1'], maxEvaluations: 200 };
  expect((await solve(squares(0.7, 0.2, 0.1), isAllowed, options)).value).toBeLessThan(1e-10);
});

test('a grid is exhausted by its allowed points', async () => {
  const options = { variables: box('ab', 0, 30, { integer: true }), requires: ['a + b <= 3'] };
  const result = await solve(squares(2, 3), ({ a, b }) => a + b <= 3, options);
  expect(result).toMatchObject({ x: { a: 1, b: 2 }, evaluations: 10, stopReason: 'exhausted' });
});

test('a study offers only allowed points', async () => {
  const study = await openStudy({ ...DISC, maxEvaluations: 20, seed: 1 });
  const points = [];
  for (let trial; (trial = await study.ask()); points.push(trial.x))
    study.tell(trial.id, bowl(trial.x));
  expect(points.filter(isInDisc)).toHaveLength(20);
});

test('a start that breaks a requirement is refused, and a known point is left out', async () => {
  await expect(minimize(bowl, { ...DISC, start: { a: 0, b: 0 } })).rejects.toThrow(
    'breaks the requirement',
  );
  const known = [{ x: { a: 0, b: 0 }, value: -1 }];
  const { warnings } = await solve(bowl, isInDisc, { ...DISC, known, maxEvaluations: 5 });
  expect(warnings).toContainEqual(expect.stringContaining('known[0] breaks'));
});

test('formulas and requirements serve a module, on threads too', async () => {
  const source = `export default { objective: ({ a }) => ({ sags: [a, -2 * a] }), variables: { a: { min: 0, max: 9 } },
    outputs: { worst: { formula: 'max(abs(sags)) + a' } }, requires: ['a >= 2'], goal: 'worst' };`;
  const module = join(folderWith({ 'p.mjs': source }), 'p.mjs');
  for (const threads of [1, 2])
    expect(
      (await minimize({ module }, { threads, seed: 1, maxEvaluations: 60 })).value,
    ).toBeCloseTo(6, 3);
});

test('a formula with a name that the objective lacks ends the run', async () => {
  const options = {
    variables: box('a'),
    outputs: { ratio: { formula: '1 / drg' } },
    goal: 'ratio',
  };
  await expect(minimize(({ a }) => ({ drag: a }), options)).rejects.toThrow(
    /character 5.*Did you mean "drag"/,
  );
});
