import { AdditivePenalty, BarrierPenalty, minimize, QuadraticPenalty, withPenalty } from 'globalts';
import { expect, test } from 'vitest';
import { outsideDisc } from '../../../examples/constrained/disc';
import customFunction from '../../../examples/custom-function/CustomFunction';
import { bowl, cube, recorded, timeless } from '../../../test/support/objectives';

const options = {
  bounds: [
    [0.1, 11],
    [-2, 10],
  ],
  seed: 1,
};
const inequalities = [outsideDisc];

class Linear {
  penalize(value, violations) {
    return value + 50 * violations[0];
  }
}

test.each([undefined, 'Barrier', 'Additive', 'Quadratic', Linear])(
  'section 5.5 gives 0.4758 with the penalty %s',
  async (penalty) => {
    const result = await minimize(customFunction, {
      ...options,
      inequalities,
      optimizer: { module: 'Global', penalty },
    });
    expect(result).toMatchObject({
      feasible: true,
      value: expect.closeTo(0.4758, 4),
      x: [expect.closeTo(9.8319, 2), expect.closeTo(0.4429, 2)],
    });
    expect(result.minima[0].value).toBeCloseTo(0.4758, 4);
    for (const { x, value } of [result, ...result.minima]) {
      expect(outsideDisc(x)).toBeLessThanOrEqual(0);
      expect(customFunction(x)).toBe(value);
    }
  },
);

test('a barrier never calls the objective at an infeasible point, and only calls count', async () => {
  const objective = recorded(customFunction);
  const result = await minimize(withPenalty(objective, { inequalities }, new BarrierPenalty()), {
    ...options,
    maxEvaluations: 500,
  });
  expect(objective.calls.filter(({ x }) => outsideDisc(x) > 0)).toEqual([]);
  expect([result.evaluations, objective.calls.length]).toEqual([500, 500]);
});

test('a wrapped objective is an ordinary function', () => {
  const constraints = { inequalities: [([x]) => x - 1], equalities: [([, y]) => y] };
  const values = (x) =>
    [
      new BarrierPenalty({ constant: 100 }),
      new AdditivePenalty({ constant: 100 }),
      new QuadraticPenalty({ weight: 10 }),
    ].map((penalty) => withPenalty(bowl, constraints, penalty)(x));
  expect(values([0, 0])).toEqual([2, 2, 2]);
  expect(values([3, -1])).toEqual([103, 111, 58]);
});

test('an equality is met within its tolerance', async () => {
  const result = await minimize(bowl, {
    bounds: cube(2),
    seed: 1,
    equalities: [([x, y]) => x + y - 1],
  });
  expect(result).toMatchObject({ feasible: true, value: expect.closeTo(0.5, 4) });
  expect(Math.abs(result.x[0] + result.x[1] - 1)).toBeLessThanOrEqual(1e-6);
});

test('without a feasible point the least violation is reported, unpenalised', async () => {
  const impossible = { bounds: cube(1), seed: 1, inequalities: [([x]) => 1 + (x - 3) ** 2] };
  const result = await minimize(bowl, impossible);
  expect(result).toMatchObject({
    feasible: false,
    x: [expect.closeTo(3, 3)],
    value: bowl(result.x),
    minima: [],
  });
  await expect(
    minimize(bowl, { ...impossible, optimizer: { module: 'Global', penalty: 'Barrier' } }),
  ).rejects.toThrow('least violation was 1');
});

test('an infeasible value does not meet the target', async () => {
  expect(
    (
      await minimize(customFunction, {
        ...options,
        inequalities,
        target: 0.4,
        maxEvaluations: 5000,
      })
    ).stopReason,
  ).toBe('maxEvaluations');
});

test('constraints may be asynchronous and may overwrite their argument', async () => {
  const vandal = async (x) => [outsideDisc(x), x.fill(0)][0];
  const [plain, odd] = await Promise.all(
    [outsideDisc, vandal].map((g) => minimize(customFunction, { ...options, inequalities: [g] })),
  );
  expect(timeless(odd)).toEqual(timeless(plain));
});

test('a constraint that returns no number is named', async () => {
  await expect(
    minimize(bowl, { ...options, inequalities: [() => -1, ([x]) => x > 1] }),
  ).rejects.toThrow('inequalities[1] must return a number');
});
