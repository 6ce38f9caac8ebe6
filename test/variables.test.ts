import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { cli, folderWith } from './support/files';
import { cube, timeless } from './support/objectives';

const variables = {
  teeth: { min: 5, max: 200, integer: true },
  gain: { min: 1e-9, max: 1e3, log: true },
  gap: { min: -1, max: 1 },
  fixed: { min: 2, max: 2 },
};
const gear = ({ teeth, gain, gap, fixed }) =>
  ((teeth - 41.3) / 20) ** 2 + Math.log10(gain / 3e-7) ** 2 + (gap - 2) ** 2 + fixed;

describe.each(['Auto', 'Global', 'PGlobal', 'Mlsl', 'Direct', 'Glods', 'Ssa'])(
  '%s',
  (optimizer) => {
    test('finds named, integer and logarithmic variables, and pays for no point twice', async () => {
      const calls = [];
      const result = await minimize((x) => (calls.push({ ...x }), gear(x)), {
        variables,
        optimizer,
        seed: 1,
        maxEvaluations: 5000,
      });
      expect(result.x).toEqual({
        teeth: 41,
        gain: expect.closeTo(3e-7, 8),
        gap: expect.closeTo(1, 3),
        fixed: 2,
      });
      expect(result.minima[0].x.teeth).toBe(41);
      expect(
        calls.filter(
          ({ teeth, gain }) =>
            !Number.isInteger(teeth) || teeth < 5 || teeth > 200 || gain < 1e-9 || gain > 1e3,
        ),
      ).toEqual([]);
      expect([calls.length, new Set(calls.map((x) => JSON.stringify(x))).size]).toEqual([
        result.evaluations,
        result.evaluations,
      ]);
    });

    test('ends when a small grid is exhausted', async () => {
      const grid = { a: { min: -1, max: 2, integer: true }, b: { min: 0, max: 4, integer: true } };
      const result = await minimize(({ a, b }) => (a - 2) ** 2 + (b - 1) ** 2, {
        variables: grid,
        optimizer,
        seed: 1,
        maxEvaluations: 1000,
      });
      expect(result).toMatchObject({ x: { a: 2, b: 1 }, onBounds: ['a'] });
      expect(result.evaluations).toBeLessThanOrEqual(20);
    });
  },
);

test('each whole number gets an equal share, and each decade too', async () => {
  const calls = [];
  const optimizer = { module: 'Global', newSampleSize: 3000 };
  const options = {
    variables: { n: { min: 0, max: 2, integer: true }, r: { min: 1, max: 1000, log: true } },
    optimizer,
    seed: 1,
    maxEvaluations: 3000,
  };
  await minimize((x) => calls.push(x), options);
  for (const k of [0, 1, 2]) {
    expect(calls.filter(({ n }) => n === k).length / 3000).toBeCloseTo(1 / 3, 1);
    expect(calls.filter(({ r }) => Math.floor(Math.log10(r)) === k).length / 3000).toBeCloseTo(
      1 / 3,
      1,
    );
  }
});

test('names reach the start, the constraints, progress and errors', async () => {
  const start = { teeth: 7, gain: 0.1, gap: 0.3, fixed: 2 };
  const reports = [];
  const options = {
    variables,
    start,
    inequalities: [({ gap }) => gap - 0.5],
    maxEvaluations: 1,
    onProgress: (progress) => reports.push(progress),
  };
  expect((await minimize(gear, options)).x).toEqual(start);
  expect(reports.at(-1).best.x).toEqual(start);
  await expect(minimize(() => JSON.parse('{'), options)).rejects.toMatchObject({
    point: start,
    message: expect.stringContaining('"teeth":7'),
  });
});

test('maximize mirrors minimising, in the target and through a journal too', async () => {
  const hill = ([a, b]) => (a > 4 ? Infinity : 5 - (a * a - 1) ** 2 + 0.3 * a - b * b);
  const options = {
    bounds: cube(2),
    seed: 1,
    maxEvaluations: 1500,
    maximize: true,
    journal: join(folderWith(), 'j'),
  };
  const highest = await minimize(hill, options);
  const lowest = await minimize((x) => (x[0] > 4 ? NaN : -hill(x)), {
    ...options,
    maximize: false,
    journal: undefined,
  });
  expect([highest.x, highest.value, highest.failures]).toEqual([
    lowest.x,
    -lowest.value,
    lowest.failures,
  ]);
  expect(highest.minima.map(({ value }) => value)).toEqual(
    lowest.minima.map(({ value }) => -value),
  );
  expect(timeless(await minimize(hill, options))).toEqual(timeless(highest));
  await expect(minimize(hill, { ...options, maximize: false })).rejects.toThrow(
    'maximize was true',
  );

  const reached = await minimize(hill, { ...options, journal: undefined, target: 5.2 });
  expect([reached.stopReason, reached.value >= 5.2]).toEqual(['target', true]);
});

test('a problem file names its variables, inline and on threads, and names stay text in CSV', async () => {
  const folder = folderWith({
    'p.mjs': 'export default (x) => 3 - (x["=cost, total"] - 1) ** 2 - (x.n - 2) ** 2;',
    'p.json': JSON.stringify({
      module: './p.mjs',
      maximize: true,
      variables: { '=cost, total': { min: -5, max: 5 }, n: { min: 0, max: 9, integer: true } },
    }),
  });
  const flags = [
    'run',
    'p.json',
    '-o',
    'PGlobal',
    '--no-cache',
    '--seed',
    '1',
    '--parallelism',
    '2',
    '--json',
    '--minima',
    'm.csv',
    '--threads',
  ];
  const inline = JSON.parse((await cli([...flags, '1'], folder)).stdout);
  expect(inline).toMatchObject({ value: expect.closeTo(3, 8), x: { n: 2 } });
  expect(timeless(JSON.parse((await cli([...flags, '2'], folder)).stdout))).toEqual(
    timeless(inline),
  );
  const [{ x, value }] = inline.minima;
  expect(readFileSync(join(folder, 'm.csv'), 'utf8')).toBe(
    `"'=cost, total",n,value\n${x['=cost, total']},2,${value}\n`,
  );
});

test('a program returns its constraints with its value', async () => {
  const script =
    'require("readline").createInterface(process.stdin).on("line", (line) => { const [a, b] = JSON.parse(line); console.log(a + b, -1 - b, a * a + b * b - 4); })';
  const program = {
    command: [process.execPath, '-e', script],
    persistent: true,
    inequalities: 1,
    equalities: 1,
  };
  const result = await minimize(program, {
    variables: { a: { min: -5, max: 5 }, b: { min: -5, max: 5 } },
    seed: 1,
    maxEvaluations: 1500,
  });
  expect(result).toMatchObject({
    feasible: true,
    x: { a: expect.closeTo(-Math.sqrt(3), 4), b: expect.closeTo(-1, 4) },
  });
});

test.each([
  [
    'model-fit/fit.ts',
    [],
    {
      x: {
        dose: expect.closeTo(12, 0),
        uptake: expect.closeTo(0.15, 1),
        decay: expect.closeTo(0.01, 3),
      },
    },
  ],
  [
    'pressure-vessel/vessel.ts',
    ['--max-evaluations', '3000', '--target', '6059.72'],
    { feasible: true, value: expect.closeTo(6059.714, 2), x: { shell: 13, head: 7 } },
  ],
])('the example %s', async (file, flags, expected) => {
  expect(
    JSON.parse((await cli(['run', `examples/${file}`, '--seed', '1', '--json', ...flags])).stdout),
  ).toMatchObject(expected);
});

test.each([
  [{ variables: { a: [0, 1] } }, '"a" must be { min, max }'],
  [{ variables: { a: { min: 0, max: 1, interger: true } } }, 'Did you mean "integer"'],
  [{ variables: { a: { min: 0, max: 1, log: true } } }, 'min must be above 0'],
  [{ variables: { a: { min: 0.2, max: 0.8, integer: true } } }, 'no whole number'],
  [{ variables: {} }, '0 variables'],
  [{ variables, bounds: cube(4) }, 'give one of them'],
  [
    { variables, start: { teeth: 7.5, gain: 1, gap: 0, fixed: 2 } },
    'start: "teeth": expected a whole number from 5 to 200',
  ],
  [{ variables, start: { tooth: 7 } }, 'Did you mean "teeth"'],
])('bad variables are refused (%#)', async (options, message) => {
  await expect(minimize(gear, options)).rejects.toSatisfy(
    (error) => error instanceof InputError && error.message.includes(message),
  );
});

test('a search that ends next to a lower whole number lists no minimum there', async () => {
  const variables = {
    a: { min: 0, max: 10, integer: true },
    b: { min: 0, max: 5000, integer: true },
  };
  const objective = ({ a, b }) => (a - 3.2) ** 2 + (b - 40.1) ** 2;
  const { minima } = await minimize(objective, { variables, seed: 1, maxEvaluations: 5000 });
  expect(minima.map(({ x }) => x)).toEqual([{ a: 3, b: 40 }]);
});
