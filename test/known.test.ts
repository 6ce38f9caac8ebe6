import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { cli, folderWith, linesOf } from './support/files';
import { cube, rastrigin } from './support/objectives';

function counted(objective) {
  const calls = [];
  return { calls, objective: (x) => (calls.push(JSON.stringify(x)), objective(x)) };
}

const OPTIMIZERS = ['Auto', 'Global', 'Mlsl', 'Direct', 'Glods', 'Ssa', 'Bayesian', 'Niching'];

test.each(OPTIMIZERS)('%s pays for no point of an earlier journal again', async (optimizer) => {
  const journal = join(folderWith(), 'first.jsonl');
  const { calls, objective } = counted(rastrigin);
  const options = { bounds: cube(2), optimizer, seed: 1, maxEvaluations: 40, cache: true };
  const first = await minimize(objective, { ...options, journal });
  const second = await minimize(objective, { ...options, known: journal });
  expect(new Set(calls).size).toBe(calls.length);
  expect(first.evaluations + second.evaluations).toBe(calls.length);
  expect(second.value).toBeLessThanOrEqual(first.value);
});

test('a known point can be the result, and one outside the bounds is left out', async () => {
  const known = [
    { x: { a: 0.123, kind: 'b' }, mass: -5, stress: 1 },
    { x: { a: 0.5, kind: 'a' }, mass: -9, stress: 3 },
    { x: { a: 7, kind: 'a' }, mass: -20, stress: 0 },
  ];
  const result = await minimize(({ a }) => ({ mass: a, stress: 0 }), {
    variables: { a: { min: 0, max: 1 }, kind: { choices: ['a', 'b'] } },
    ...{ goal: 'mass', constraints: { stress: { max: 2 } }, known, seed: 1, maxEvaluations: 10 },
  });
  expect(result).toMatchObject({ x: known[0].x, value: -5, evaluations: 10 });
  expect(result.warnings).toContainEqual(expect.stringMatching(/^1 of the known points/));
});

test('starts are evaluated first', async () => {
  const { calls, objective } = counted(rastrigin);
  const starts = [
    [0.1, 0.7],
    [-3, 4.3],
  ];
  await minimize(objective, { bounds: cube(2), starts, maxEvaluations: 9 });
  expect(calls.slice(0, 2).map(JSON.parse)).toEqual(starts);
});

test('known points from narrower bounds shorten the way to a target', async () => {
  const valley = (x) =>
    x.reduce((sum, t, i) => sum + (i + 1) * Math.cosh(t - 1.5 - 0.3 * x[0]), -10);
  const costs = { cold: 0, warm: 0 };
  for (let seed = 1; seed <= 5; seed++) {
    const known = join(folderWith(), 'narrow.jsonl');
    await minimize(valley, { bounds: cube(4, -2, 2), seed, maxEvaluations: 50, journal: known });
    const wide = { bounds: cube(4, -4, 8), seed, maxEvaluations: 400, target: 1e-4 };
    costs.cold += (await minimize(valley, wide)).evaluations;
    costs.warm += (await minimize(valley, { ...wide, known })).evaluations;
  }
  expect(costs.warm).toBeLessThan(0.7 * costs.cold);
});

const PROBLEM = `import { appendFileSync } from 'node:fs';
  export default {
    variables: { 'a;b': { min: 0, max: 1 }, kind: { choices: ['=cmd', 'x, "y"'] } },
    goal: 'mass', constraints: { stress: { max: 0.5 } },
    objective(x) {
      appendFileSync('calls', JSON.stringify(x) + '\\n');
      return x['a;b'] > 0.9 ? NaN : { mass: x['a;b'] + x.kind.length, stress: 1 - x['a;b'] };
    },
  };`;

test('--known reads back what --evaluations wrote', async () => {
  const folder = folderWith({ 'p.mjs': PROBLEM });
  const run = async (flags) =>
    JSON.parse((await cli(`run p.mjs --seed 1 --json ${flags}`.split(' '), folder)).stdout);
  const first = await run('--max-evaluations 40 --evaluations all.csv');
  expect(linesOf(join(folder, 'all.csv'))).toHaveLength(41);
  expect(readFileSync(join(folder, 'all.csv'), 'utf8')).not.toMatch(/(^|,)"?=/m);
  const second = await run('--max-evaluations 5 --known all.csv');
  expect(second.value).toBeLessThanOrEqual(first.value);
  expect(new Set(linesOf(join(folder, 'calls'))).size).toBe(45);
});

test('a journal that is refused, or that holds a run back, offers --known', async () => {
  const folder = folderWith({ 'p.mjs': PROBLEM });
  const run = (flags) => cli(`run p.mjs --journal j ${flags}`.split(' '), folder);
  await run('--threads 2 --max-evaluations 10');
  expect((await run('-o Direct')).stderr).toContain('--known j');
  expect((await run('--threads 3 --max-evaluations 12')).stderr).toMatch(
    /to 2 evaluation\(s\) at a time.*all 3 workers.*--known/,
  );
});

test('a journal keeps its known points, for resuming and for the next run', async () => {
  const [journal, next] = ['first', 'second'].map((name) => join(folderWith(), name));
  const { calls, objective } = counted(rastrigin);
  const options = { bounds: cube(2), seed: 1, maxEvaluations: 20 };
  const known = [{ x: [3, 3], value: -7 }];
  await minimize(objective, { ...options, journal, known });
  const warnings = [];
  const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
  for (const again of [undefined, known]) {
    const resumed = await minimize(objective, { ...options, journal, logger, known: again });
    expect(resumed).toMatchObject({ x: [3, 3], value: -7, evaluations: 20 });
  }
  expect([calls.length, warnings]).toEqual([20, []]);
  expect(linesOf(journal).filter((line) => line.startsWith('{"known"'))).toHaveLength(1);
  expect(await minimize(objective, { ...options, journal: next, known: journal })).toMatchObject({
    value: -7,
  });
});

test('several files are all known, and a later one corrects an earlier', async () => {
  const folder = folderWith({
    'p.mjs': 'export default { objective: ([x]) => x, bounds: [[0, 1]] }',
    'a.csv': 'x1,value\n0.25,-3\n0.75,-5000\n',
    'b.csv': 'x1,value\n0.75,-2\n',
  });
  const line = 'run p.mjs --max-evaluations 1 --known a.csv --known b.csv --json';
  expect(JSON.parse((await cli(line.split(' '), folder)).stdout)).toMatchObject({
    x: [0.25],
    value: -3,
  });
});

test('wider bounds let a design leave the part that was best within the narrow ones', async () => {
  const pump = ({ size, speed, wall }) => ({
    cost: 0.05 * size * wall + speed ** 2,
    flow: (size ** 2 * speed) / 100,
    stress: (size * speed ** 2) / wall,
  });
  const within = (max) => ({
    variables: {
      size: { min: 20, max },
      speed: { min: 0.5, max: 3.5 },
      wall: { values: [2, 3, 4.5, 6] },
    },
    goal: 'cost',
    constraints: { flow: { min: 70 }, stress: { max: 60 } },
    maxEvaluations: 30,
  });
  for (const seed of [1, 2, 3]) {
    const journal = join(folderWith(), 'narrow.jsonl');
    expect((await minimize(pump, { ...within(60), seed, journal })).x.wall).toBe(4.5);
    const { x, feasible } = await minimize(pump, { ...within(100), seed, known: journal });
    expect([feasible, x.wall < 4.5]).toEqual([true, true]);
  }
});
