import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@globalts/core';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { folderWith } from '../../../test/support/files';

const listOf = (n, f) => Array.from({ length: n }, (_, k) => f(k));
const sum = (list) => list.reduce((a, b) => a + b, 0);
const free = (n) => listOf(n, () => [-Infinity, Infinity]);
const expectNear = (found, right, share) =>
  right.forEach((each, i) => expect(Math.abs(found[i] / each - 1)).toBeLessThan(share));

/** Gauss–Newton from the truth, with derivatives that are worked out by hand. */
function reference(model, slopes, truth, at, measured) {
  let [x, inverse] = [truth, []];
  for (let round = 0; round < 25; round++) {
    const rows = at.map((t) => slopes(x, t));
    const table = x.map((_, i) => [
      ...x.map((_, j) => sum(rows.map((row) => row[i] * row[j]))),
      ...x.map((_, j) => Number(i === j)),
    ]);
    table.forEach((_, i) => {
      table[i] = table[i].map((entry) => entry / table[i][i]);
      table.forEach(
        (row, k) => k !== i && (table[k] = row.map((v, j) => v - row[i] * table[i][j])),
      );
    });
    inverse = table.map((row) => row.slice(x.length));
    const pull = x.map((_, i) =>
      sum(rows.map((row, k) => row[i] * (model(x, at[k]) - measured[k]))),
    );
    x = x.map((v, i) => v - sum(inverse[i].map((entry, j) => entry * pull[j])));
  }
  const value = sum(at.map((t, k) => (model(x, t) - measured[k]) ** 2));
  const unitErrors = inverse.map((row, i) => Math.sqrt(row[i]));
  return {
    x,
    value,
    unitErrors,
    errors: unitErrors.map((e) => e * Math.sqrt(value / (at.length - x.length))),
  };
}

const decay = {
  model: ([a, k, c], t) => a * Math.exp(-k * t) + c,
  slopes: ([a, k], t) => [Math.exp(-k * t), -a * t * Math.exp(-k * t), 1],
};
const line = {
  model: ([h, f0, w], f) => h / (1 + ((f - f0) / w) ** 2),
  slopes([h, f0, w], f) {
    const u = (f - f0) / w;
    const d = (2 * h * u) / w / (1 + u * u) ** 2;
    return [1 / (1 + u * u), d, d * u];
  },
};
const wave = {
  model: ([a, w, p, c], t) => a * Math.sin(w * t + p) + c,
  slopes: ([a, w, p], t) => [
    Math.sin(w * t + p),
    a * t * Math.cos(w * t + p),
    a * Math.cos(w * t + p),
    1,
  ],
};

function experiment({ model, slopes }, truth, at, noise, seed = 1) {
  const random = new Random(seed);
  const measured = at.map((t) => model(truth, t) + noise * random.normal());
  const predict = (x) => ({ predicted: at.map((t) => model(x, t)) });
  return { at, measured, predict, right: reference(model, slopes, truth, at, measured) };
}

const USUAL = {
  bounds: [
    [0, 30],
    [0, 3],
    [-5, 5],
  ],
  maxEvaluations: 600,
  seed: 1,
};
const usual = (seed) =>
  experiment(
    decay,
    [8, 0.4, 1.5],
    listOf(30, (k) => k / 3),
    0.05,
    seed,
  );

describe.each([1, 2])('with the seed %i', (seed) => {
  test.each([
    [
      'a rate of 5e-8 between 0 and 1',
      decay,
      [3, 5e-8, 1],
      listOf(25, (k) => 3e6 * k),
      0.02,
      {
        bounds: [
          [0, 10],
          [0, 1],
          [-5, 5],
        ],
      },
    ],
    [
      'a rate of 4e-7 between 0 and 1000',
      decay,
      [3e-6, 4e-7, 1e-6],
      listOf(25, (k) => 3e5 * k),
      2e-8,
      {
        bounds: [
          [0, 1e-5],
          [0, 1000],
          [-1, 1],
        ],
      },
    ],
    [
      'a narrow line at 1.4 GHz',
      line,
      [5, 1.420405e9, 800],
      listOf(61, (k) => 1.420402e9 + 100 * k),
      0.05,
      { bounds: free(3), start: [4, 1.4204053e9, 1000] },
    ],
    [
      'an optical line',
      line,
      [1e-9, 4.5568e14, 2e7],
      listOf(61, (k) => 4.5568e14 + 3e6 * (k - 30)),
      1e-11,
      { bounds: free(3), start: [2e-9, 4.5568001e14, 3e7] },
    ],
    [
      'a slow decay from a guess of all ones',
      decay,
      [870, 3e-5, 64],
      listOf(30, (k) => 8e3 + 5e3 * k),
      4,
      { bounds: free(3), start: [1, 1, 1], maxEvaluations: 2000 },
    ],
    [
      'a quick decay from a guess of all ones',
      decay,
      [0.02, 4e3, 0.003],
      listOf(30, (k) => 3e-5 * k),
      1e-4,
      { bounds: free(3), start: [1, 1, 1], maxEvaluations: 2000 },
    ],
  ])('%s is found with its errors', async (_, model, truth, at, noise, options) => {
    const { measured, predict, right } = experiment(model, truth, at, noise);
    const result = await minimize(predict, {
      maxEvaluations: 900,
      ...options,
      seed,
      data: { measured },
    });
    expectNear([result.value], [right.value], 1e-4);
    expectNear(result.fit.standardErrors, right.errors, 0.01);
    expect([result.warnings, result.onBounds]).toEqual([[], []]);
  });

  test('a wave is found from a guess of all ones', async () => {
    const at = listOf(60, (k) => 0.5 * k + 0.2 * Math.sin(k * k));
    const { measured, predict, right } = experiment(wave, [0.7, 3.1, 2, -5], at, 0.05);
    const options = { bounds: free(4), start: [1, 1, 1, 1], maxEvaluations: 3000, seed };
    expectNear(
      [(await minimize(predict, { ...options, data: { measured } })).value],
      [right.value],
      1e-4,
    );
  });

  test.each([60, 2])(
    'a line over Unix times that lie %i s apart has the errors of the textbook',
    async (gap) => {
      const random = new Random(3);
      const at = listOf(40, (k) => 1.75e9 + gap * k);
      const measured = at.map((t) => 3e-4 * (t - 1.75e9) + 1e-3 * random.normal());
      const times = at.map((t) => t - sum(at) / 40);
      const spread = sum(times.map((t) => t * t));
      const drift = sum(times.map((t, k) => t * measured[k])) / spread;
      const value = sum(times.map((t, k) => (sum(measured) / 40 + drift * t - measured[k]) ** 2));
      const result = await minimize(([a, b]) => ({ predicted: at.map((t) => a + b * t) }), {
        ...{ bounds: free(2), start: [0, 0], maxEvaluations: 400, seed, data: { measured } },
      });
      expectNear(
        [result.value, result.fit.standardErrors[1]],
        [value, Math.sqrt(value / 38 / spread)],
        0.01,
      );
      expect(result.warnings).toEqual([]);
    },
  );

  test.each([3, 4, 6])(
    'a model that prints %i digits has the errors of the exact one',
    async (digits) => {
      const { measured, predict, right } = usual(seed);
      const printed = (x) => ({
        predicted: predict(x).predicted.map((y) => Number(y.toPrecision(digits))),
      });
      const { fit, warnings } = await minimize(printed, { ...USUAL, seed, data: { measured } });
      expectNear(fit.standardErrors, right.errors, 0.1);
      expect(warnings).toEqual([]);
    },
  );
});

test('rescaling or shifting a parameter changes neither the fit nor its errors', async () => {
  const { measured, predict, right } = usual(1);
  const change = fc.tuple(fc.integer({ min: -12, max: 12 }), fc.constantFrom(0, 1, -1e3, 1e6));
  await fc.assert(
    fc.asyncProperty(fc.tuple(change, change, change), async (changes) => {
      const toNew = (v, i) => (v + changes[i][1]) * 10 ** changes[i][0];
      const toOld = (v, i) => v / 10 ** changes[i][0] - changes[i][1];
      const bounds = USUAL.bounds.map((range, i) => range.map((end) => toNew(end, i)));
      const { x, fit } = await minimize((y) => predict(y.map(toOld)), {
        ...USUAL,
        bounds,
        data: { measured },
      });
      x.map(toOld).forEach((v, i) =>
        expect(Math.abs(v - right.x[i])).toBeLessThan(0.02 * right.errors[i]),
      );
      expectNear(
        fit.standardErrors.map((e, i) => e / 10 ** changes[i][0]),
        right.errors,
        2e-3,
      );
    }),
    { numRuns: 12, seed: 1 },
  );
});

test('known errors are not rescaled, and give χ² and the errors of the model', async () => {
  const { measured, predict, right } = usual(1);
  const { fit, warnings } = await minimize(predict, { ...USUAL, data: { measured, errors: 0.05 } });
  expectNear(
    [...fit.standardErrors, fit.chiSquare],
    [...right.unitErrors.map((e) => 0.05 * e), right.value / 0.05 ** 2],
    1e-3,
  );
  // The leverages of a fit add up to the number of its parameters.
  expect(sum(fit.modelErrors.map((error) => (error / 0.05) ** 2))).toBeCloseTo(3, 6);
  expect([warnings, fit.outliers]).toEqual([[], []]);
});

test.each([
  [0.015, /χ² is .* far too large/],
  [0.2, /χ² is .* far too small/],
])('errors of %f are called into doubt', async (errors, warning) => {
  const { measured, predict } = usual(1);
  const { warnings } = await minimize(predict, { ...USUAL, data: { measured, errors } });
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

describe.each([undefined, 0.05])('with the errors %s', (errors) => {
  test.each(['squares', 'huber', 'cauchy'])('%s names the outliers by their rows', async (loss) => {
    const { measured, predict, right } = usual(1);
    const spoilt = measured
      .with(2, null)
      .with(7, measured[7] + 3)
      .with(8, measured[8] + 2)
      .with(21, 10 * measured[21]);
    const { x, fit, warnings } = await minimize(predict, {
      ...USUAL,
      loss,
      data: { measured: spoilt, errors },
    });
    expect(fit.outliers).toEqual([7, 8, 21]);
    expect(warnings.some((text) => text.includes("loss: 'cauchy'"))).toBe(loss === 'squares');
    const misses = x.map((v, i) => Math.abs(v - right.x[i]) / right.errors[i]);
    expect(Math.max(...misses) < 3).toBe(loss !== 'squares');
  });
});

test('a loss serves residuals too, on threads and after a resume', async () => {
  const folder = folderWith({
    'line.mjs': `const ys = [0.1, 0.9, 2.05, 3, 40, 5.1, 5.95, 7, 8.1, 8.9];
      export default { objective: ([a, b]) => ({ residuals: ys.map((y, t) => a + b * t - y) }), bounds: [[-9, 9], [-9, 9]], loss: 'cauchy' };`,
  });
  const [module, journal] = ['line.mjs', 'run.jsonl'].map((name) => join(folder, name));
  const options = { seed: 1, maxEvaluations: 300, parallelism: 2, journal };
  const first = await minimize({ module }, { ...options, threads: 2 });
  expect(first.x[1]).toBeCloseTo(1, 1);
  expect(first.fit).toMatchObject({ outliers: [4], loss: 'cauchy' });
  expect((await minimize({ module }, options)).fit).toEqual(first.fit);
  await expect(minimize({ module }, { ...options, loss: 'huber' })).rejects.toThrow(
    /loss was "cauchy"/,
  );
});

test.each([1, 1e-9])('a likelihood in units of %d has the errors of the textbook', async (unit) => {
  const random = new Random(1);
  const draws = listOf(80, () => unit * (500 + 2 * random.normal()));
  const mean = sum(draws) / 80;
  const deviation = Math.sqrt(sum(draws.map((y) => (y - mean) ** 2)) / 80);
  const misfit = ([m, s]) => sum(draws.map((y) => Math.log(s) + ((y - m) / s) ** 2 / 2));
  const bounds = [
    [0, 1000 * unit],
    [0.1 * unit, 50 * unit],
  ];
  const { fit, warnings } = await minimize(misfit, {
    bounds,
    likelihood: true,
    maxEvaluations: 600,
    seed: 1,
  });
  expectNear(fit.standardErrors, [deviation / Math.sqrt(80), deviation / Math.sqrt(160)], 0.01);
  expect(Math.abs(fit.correlations[0][1])).toBeLessThan(0.02);
  expect(warnings).toEqual([]);
});

test('a likelihood gives correlations, and names what it leaves open', async () => {
  const options = {
    bounds: listOf(3, () => [-5, 5]),
    likelihood: true,
    maxEvaluations: 600,
    seed: 1,
  };
  const { fit, warnings } = await minimize(
    ([a, b]) => (a * a - 1.6 * a * b + b * b) / 0.72,
    options,
  );
  expect([...fit.standardErrors, fit.correlations[0][1]]).toEqual(
    [1, 1, Infinity, 0.8].map((v) => expect.closeTo(v, 4)),
  );
  expect(warnings.join()).toMatch(/do not determine x3/);
});

test('a search that ends on a plateau does not blame the data', async () => {
  const { measured, predict } = experiment(
    decay,
    [870, 3e-5, 64],
    listOf(30, (k) => 8e3 + 5e3 * k),
    4,
  );
  const bounds = [
    [0, 1000],
    [1, 2],
    [0, 1000],
  ];
  const { warnings } = await minimize(predict, { ...USUAL, bounds, data: { measured } });
  expect(warnings.join()).toMatch(/search may have failed/);
  expect(warnings.join()).not.toMatch(/do not determine/);
});

describe('a program is fitted to a sheet', () => {
  const files = (sheet, data = { errors: 'sd' }) =>
    folderWith({
      'sheet.csv': sheet,
      'model.awk': 'BEGIN { print "t y"; for (t = 0; t < 5; t++) print t, ARGV[1] + ARGV[2] * t }',
      'fit.json': JSON.stringify({
        command: ['awk', '-f', 'model.awk'],
        variables: { a: { min: 0, max: 9 }, b: { min: 0, max: 9 } },
        outputs: { predicted: { column: 2, row: 'all' } },
        data: { file: 'sheet.csv', at: 'Time', measured: 'y', ...data },
      }),
    });
  const fit = (folder, more) =>
    minimize({ module: join(folder, 'fit.json') }, { seed: 1, maxEvaluations: 80, ...more });

  test('with decimal commas and an empty cell', async () => {
    const folder = files(
      'time;y;sd\r\n0;1,1;0,1\r\n1;2,9;0,1\r\n2;;\r\n3;7,1;0,1\r\n4;8,9;0,1\r\n',
    );
    const journal = join(folder, 'run.jsonl');
    const result = await fit(folder, { journal });
    expectNear(
      [result.x.a, result.x.b, result.fit.standardErrors.b],
      [1.04, 1.98, 0.1 / Math.sqrt(10)],
      0.01,
    );
    expect(result.fit).toMatchObject({ degreesOfFreedom: 2, chiSquare: expect.closeTo(3.6, 2) });
    expect(readFileSync(journal, 'utf8')).toContain('"predicted":[');
  });

  test.each([
    ['time,y,sd\n0,1,1\n1,2,1\n2,3,1\n', /5 predictions, but there are 3 measurements/],
    ['time,y,sd\n0,1,1\n1,2.o,1\n', /sheet\.csv:3: "y" must be a number; received "2\.o"/],
    ['time,y,sd\n0,1,1\n1,2,0\n', /sheet\.csv:3: "sd" must be a number above 0; received 0/],
    ['time,y,sd\n0,1,1\n,2,1\n', /sheet\.csv:3: "Time" must be a number; received nothing/],
    ['time,height,sd\n0,1,1\n', /sheet\.csv:1: .* it lacks "y"/],
  ])('and a mistake (%#) is named', async (sheet, message) => {
    await expect(fit(files(sheet))).rejects.toThrow(message);
  });
});

test.each([
  [{ data: [1, 2] }, /data: expected an object/],
  [{ data: { measured: [1, 2], error: 1 } }, /no field "error"\. Did you mean "errors"/],
  [{ data: { measured: [1, 2], at: [1] } }, /at has 1 entries, but measured has 2/],
  [{ data: { measured: [1, '2'] } }, /measured\[1\] must be a number; received "2"/],
  [{ data: { measured: [null] } }, /no measurement/],
  [{ data: { measured: [1, 2, 3] } }, /2 predictions, but there are 3 measurements/],
  [{ data: { measured: [1, 2] }, likelihood: true }, /data and likelihood/],
  [{ loss: 'l1' }, /loss: expected one of squares, huber, cauchy; received "l1"/],
  [{}, /predictions, but the problem has no data/],
])('%j is refused', async (options, message) => {
  await expect(
    minimize(([a]) => ({ predicted: [a, a] }), { bounds: [[0, 1]], ...options }),
  ).rejects.toThrow(message);
});
