import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { cube, DESIGNS, listOf, sum } from '../benchmarks/scorecard/designs';
import { cli } from './support/files';
import { recorded } from './support/objectives';

test.each(Object.entries(DESIGNS))(
  'the default copes with %s',
  async (_, [objective, options, minimum, slack]) => {
    for (const seed of [1, 2]) {
      const { value, feasible } = await minimize(objective, { ...options, seed });
      expect(feasible).toBe(true);
      expect(Math.abs(value - minimum)).toBeLessThanOrEqual(slack);
    }
  },
);

test('once inside linear constraints, Sqp stays there', async () => {
  const objective = recorded((x) => -sum(x, (v, i) => (i + 1) * v));
  const isInside = (x) => sum(x) <= 1 + 1e-4 && x[0] >= x[3] - 1e-4;
  const { value } = await minimize(objective, {
    bounds: cube(4, 0, 1),
    inequalities: [(x) => sum(x) - 1, (x) => x[3] - x[0]],
    start: [0.2, 0.1, 0.1, 0.1],
    seed: 1,
    target: -3 + 1e-6,
  });
  expect(value).toBeCloseTo(-3, 5);
  // The three after the start are the random sample that gives the constraints' sizes.
  expect(objective.calls.slice(4).filter(({ x }) => !isInside(x))).toEqual([]);
});

test('inequalities that leave a thin slab are not loosened', async () => {
  const slab = [([x]) => x - 1 - 1e-4, ([x]) => 1 - x];
  const options = { bounds: cube(2, -5, 5), inequalities: slab, seed: 1, maxEvaluations: 200 };
  const { x, feasible } = await minimize(([x, y]) => x + y * y, options);
  expect(feasible).toBe(true);
  expect(x[0]).toBeGreaterThanOrEqual(1);
});

test('an infeasible run names each violated constraint, with its value and limit', async () => {
  const { warnings, feasible } = await minimize(([x]) => ({ cost: x, heat: 5 + x, load: x }), {
    bounds: [[0, 1]],
    goal: 'cost',
    constraints: { heat: { max: 4 }, load: { max: 2 } },
    seed: 1,
    maxEvaluations: 100,
  });
  expect(feasible).toBe(false);
  expect(warnings[0]).toContain('heat is 5, but must be at most 4');
  expect(warnings[0]).not.toContain('load');
});

test.each([[[-Infinity, Infinity]], [[-1e308, 1e308]]])(
  'the range %j without a start is refused at once',
  async (range) => {
    const objective = recorded(() => 0);
    await expect(minimize(objective, { bounds: [range] })).rejects.toThrow('needs a start');
    expect(objective.calls).toEqual([]);
  },
);

test.each([
  'Glods',
  { module: 'Global', localOptimizer: 'Sqp' },
  { module: 'Mlsl', localOptimizer: 'Sqp' },
])('%j lists the five minima on a circle', async (optimizer) => {
  const { minima } = await minimize(([x, y]) => Math.cos(5 * Math.atan2(y, x)), {
    bounds: cube(2, -2, 2),
    equalities: [([x, y]) => x * x + y * y - 1],
    optimizer,
    seed: 1,
    maxEvaluations: 4000,
  });
  const angles = minima.map(({ x }) => (5 * Math.atan2(x[1], x[0])) / Math.PI);
  expect(angles.map((angle) => Math.round(Math.abs(angle))).sort()).toEqual([1, 1, 3, 3, 5]);
  expect(minima.map(({ value }) => value)).toEqual(listOf(5, () => expect.closeTo(-1, 6)));
});

test('the example of a bracket ends on two of its named limits', async () => {
  const flags = ['--seed=1', '--max-evaluations=150', '--json'];
  const { stdout } = await cli(['run', 'examples/bracket/bracket.ts', ...flags]);
  const { constraints, feasible } = JSON.parse(stdout);
  expect(feasible).toBe(true);
  expect(constraints.filter(({ active }) => active).map(({ name }) => name)).toEqual([
    'deflection',
    'slenderness',
  ]);
});
