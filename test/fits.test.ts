import { minimize, Random } from 'globalts';
import { expect, test } from 'vitest';
import { cube, listOf, sum } from '../benchmarks/scorecard/designs';
import { cli } from './support/files';
import { recorded } from './support/objectives';

const random = new Random(7);
const times = listOf(30, (i) => i / 3);
const data = times.map((t) => 2 + 0.5 * t + 0.2 * random.normal());
const line = ([a, b]) => ({ residuals: times.map((t, i) => a + b * t - data[i]) });

/** The textbook formulas for a straight line. */
function regression() {
  const [meanT, meanY] = [sum(times) / 30, sum(data) / 30];
  const spread = sum(times, (t) => (t - meanT) ** 2);
  const slope = sum(times, (t, i) => (t - meanT) * data[i]) / spread;
  const x = [meanY - slope * meanT, slope];
  const squares = sum(line(x).residuals, (r) => r * r);
  const meanSquareT = sum(times, (t) => t * t) / 30;
  const slopeError = Math.sqrt(squares / 28 / spread);
  const errors = [slopeError * Math.sqrt(meanSquareT), slopeError];
  return { x, errors, squares, correlation: -meanT / Math.sqrt(meanSquareT) };
}

const near = (value, digits = 5) => expect.closeTo(value, digits);

test.each([
  ['a tight box', { bounds: cube(2, -9, 9), maxEvaluations: 30 }],
  ['infinite bounds', { bounds: cube(2, -Infinity, Infinity), start: [1, 1] }],
  ['8 workers', { bounds: cube(2, -9, 9), maxEvaluations: 200, parallelism: 8 }],
  [
    'Global',
    { bounds: cube(2, -9, 9), optimizer: { module: 'Global', localOptimizer: 'LeastSquares' } },
  ],
  [
    'Mlsl',
    { bounds: cube(2, -9, 9), optimizer: { module: 'Mlsl', localOptimizer: 'LeastSquares' } },
  ],
  ['Sqp', { bounds: cube(2, -9, 9), optimizer: { module: 'Global', localOptimizer: 'Sqp' } }],
])('a line has the errors of the textbook, with %s', async (_, options) => {
  const { x, errors, squares, correlation } = regression();
  const objective = recorded(line);
  const result = await minimize(objective, { ...options, seed: 1 });
  expect(result).toMatchObject({ x: x.map((v) => near(v)), warnings: [] });
  expect(result.fit).toEqual({
    standardErrors: errors.map((v) => near(v)),
    correlations: [
      [1, near(correlation)],
      [near(correlation), 1],
    ],
    rootMeanSquare: near(Math.sqrt(squares / 30)),
    degreesOfFreedom: 28,
    outliers: [],
  });
  expect(result.minima).toHaveLength(1);
  expect(objective.calls).toHaveLength(result.evaluations);
  expect(result.evaluations).toBeLessThanOrEqual(options.maxEvaluations ?? Infinity);
});

test('parameters that only act together get a warning, and no small error', async () => {
  const range = { min: 0.1, max: 9 };
  const { fit, warnings } = await minimize(({ a, b, c }) => line([a, b * c]), {
    variables: { a: range, b: range, c: range },
    seed: 1,
    maxEvaluations: 600,
  });
  expect(fit.standardErrors).toEqual({ a: near(0.07, 1), b: Infinity, c: Infinity });
  expect(warnings.join()).toContain('The data do not determine b, c');
});

test('a parameter on a bound gets a warning in place of an error', async () => {
  const bounds = [
    [-9, 9],
    [0, 0.4],
  ];
  const { fit, warnings } = await minimize(line, { bounds, seed: 1, maxEvaluations: 200 });
  expect(fit.standardErrors).toEqual([expect.any(Number), NaN]);
  expect(warnings.join()).toContain('There is no standard error for x2');
});

test('a choice of model is fitted along with its parameters', async () => {
  const shapes = { flat: () => 0, root: Math.sqrt, straight: (t) => t, square: (t) => t * t };
  const range = { min: -9, max: 9 };
  const { x, fit } = await minimize(
    ({ shape, a, b }) => ({ residuals: times.map((t, i) => a + b * shapes[shape](t) - data[i]) }),
    {
      variables: { shape: { choices: Object.keys(shapes) }, a: range, b: range },
      seed: 1,
      maxEvaluations: 300,
    },
  );
  expect(x.shape).toBe('straight');
  expect(fit.standardErrors.b).toBeCloseTo(regression().errors[1], 3);
});

test('the example of an ODE agrees with the curve_fit of SciPy', async () => {
  const flags = ['--seed=1', '--max-evaluations=400', '--json'];
  const { x, fit } = JSON.parse((await cli(['run', 'examples/model-fit/ode.ts', ...flags])).stdout);
  expect(Object.values(x)).toEqual([12.0826, 0.14708, 0.21189, 4.4814].map((v) => near(v, 3)));
  expect(Object.values(fit.standardErrors)).toEqual(
    [0.08546, 0.002148, 0.010457, 0.42423].map((v) => near(v, 3)),
  );
});

test('parameters on a fine grid have the standard errors of continuous ones', async () => {
  const objective = ({ a, b }) => ({
    residuals: [1.1, 2.9, 5.2, 6.8, 9.1].map((y, t) => a + b * t - y),
  });
  const errorsWith = async (step) => {
    const range = { min: -5, max: 5, step };
    const { fit } = await minimize(objective, {
      variables: { a: range, b: range },
      maxEvaluations: 300,
      seed: 1,
    });
    return Object.values(fit.standardErrors);
  };
  expect(await errorsWith(0.001)).toEqual(
    (await errorsWith(undefined)).map((error) => expect.closeTo(error, 4)),
  );
});
