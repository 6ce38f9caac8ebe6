import { Random } from '@globalts/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BBOB_GROUPS, bbobProblem } from '.';
import { oscillation, skew } from './bbob-transforms';

const numbers = Object.values(BBOB_GROUPS).flat();
const anywhere = (n, random) => Array.from({ length: n }, () => random.between(-5, 5));

/** The height above the minimum at a step from the minimizer. */
function rise(number, n, instance = 1) {
  const { objective, minimizer, minimum } = bbobProblem(number, n, instance);
  return (step) => objective(minimizer.map((x, i) => x + (step[i] ?? 0))) - minimum;
}

test('the groups hold the functions 1 to 24', () => {
  expect(numbers).toEqual(Array.from({ length: 24 }, (_, i) => i + 1));
});

describe.each(numbers)('f%i', (number) => {
  test('takes its minimum in the box, and nothing lower near or far', () => {
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 20 }), fc.nat(), (n, instance) => {
        const { objective, minimizer, minimum } = bbobProblem(number, n, instance);
        expect(Math.max(...minimizer.map(Math.abs))).toBeLessThanOrEqual(5);
        expect(objective(minimizer)).toBeCloseTo(minimum, 10);
        const random = new Random(instance);
        for (let share = 1; share > 1e-9; share /= 3) {
          const x = anywhere(n, random).map((far, i) => share * far + (1 - share) * minimizer[i]);
          expect(objective(x)).toBeGreaterThan(minimum - 1e-11);
        }
      }),
      { numRuns: 15 },
    );
  });

  test('depends on the instance, and on nothing else', () => {
    const x = Object.freeze(anywhere(5, new Random(1)));
    const { objective } = bbobProblem(number, 5, 1);
    objective([1, 2, 3, 4, 5]);
    expect(objective(x)).toBe(bbobProblem(number, 5, 1).objective(x));
    expect(objective(x)).not.toBe(bbobProblem(number, 5, 2).objective(x));
  });

  test('is a sum over its variables only if it is in the separable group', () => {
    const { objective: f } = bbobProblem(number, 2, 1);
    const [[a, b], [c, d]] = [1, 2].map((seed) => anywhere(2, new Random(seed)));
    const coupling = Math.abs(f([a, b]) + f([c, d]) - f([a, d]) - f([c, b]));
    expect(coupling < 1e-6).toBe(BBOB_GROUPS.separable.includes(number));
  });
});

test('the transforms give the values of their formulas', () => {
  expect([0, 1, -1].map(oscillation)).toEqual([0, 1, -1]);
  expect(oscillation(Math.E)).toBeCloseTo(Math.exp(1 + 0.049 * (-0.544021 + 0.998941)), 6);
  expect(oscillation(-Math.E)).toBeCloseTo(-Math.exp(1 + 0.049 * (-0.70554 + 0.041581)), 6);
  expect(skew(4, 0.5)([4, -4, 9, 4])).toEqual([4, -4, 81, 16]);
});

test('values worked out by hand', () => {
  expect(rise(1, 3)([1, -2, 3])).toBeCloseTo(14, 9);
  expect(rise(2, 3)([1, -1, 1])).toBeCloseTo(1 + 1e3 + 1e6, 6);
  expect(rise(3, 2)([-1, 1])).toBeCloseTo(21 - 10 * Math.cos(2 * Math.PI * Math.sqrt(10)), 9);
  expect([rise(4, 2)([-1]), rise(4, 2)([1])].map(Math.round)).toEqual([1, 100]);
  expect(rise(8, 3)([1])).toBeCloseTo(901, 9);
  const atOrigin = (number, n) => {
    const { objective, minimum } = bbobProblem(number, n, 1);
    return objective(new Array(n).fill(0)) - minimum;
  };
  expect(atOrigin(5, 2)).toBeCloseTo(55, 9);
  expect(atOrigin(9, 5)).toBeCloseTo(4 * 6.5, 9);
  expect(atOrigin(19, 5)).toBeCloseTo(10 * (6.5 / 4000 - Math.cos(6.5)) + 10, 9);
});

test.each([
  [10, 1e6],
  [11, 1e6],
  [12, 1e6],
])('the level sets of f%i have a condition of about %d', (number, conditionNumber) => {
  const height = rise(number, 2);
  const onCircle = Array.from({ length: 30_000 }, (_, i) => (2 * Math.PI * i) / 30_000).map(
    (angle) => height([Math.cos(angle) / 100, Math.sin(angle) / 100]),
  );
  expect(Math.log10(Math.max(...onCircle) / Math.min(...onCircle))).toBeCloseTo(
    Math.log10(conditionNumber),
    0,
  );
});

test('f7 has plateaus, and f13 a kink', () => {
  const steps = rise(7, 5);
  expect(steps([1, 1 + 1e-6])).toBe(steps([1, 1]));
  const ridge = rise(13, 5);
  expect(ridge([2e-4]) / ridge([1e-4])).toBeCloseTo(2, 3);
});

test('refuses what is not defined', () => {
  expect(() => bbobProblem(25, 2, 1)).toThrow('1 to 24; received 25');
  expect(() => bbobProblem(1, 1, 1)).toThrow('2 or more variables; received 1');
});
