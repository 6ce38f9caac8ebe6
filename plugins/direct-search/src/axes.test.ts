import { dot } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coordinateAxes, turnToward } from './axes';

test('turned axes stay orthonormal, and the first follows the progress', () => {
  const progress = fc
    .array(fc.integer({ min: -3, max: 3 }), { minLength: 5, maxLength: 5 })
    .filter((step) => step.some(Boolean));
  fc.assert(
    fc.property(fc.array(progress, { minLength: 1, maxLength: 4 }), (steps) => {
      const axes = steps.reduce(turnToward, coordinateAxes(5));
      axes.forEach((a, i) =>
        axes.forEach((b, j) => expect(dot(a, b)).toBeCloseTo(i === j ? 1 : 0, 9)),
      );
      expect(dot(axes[0], steps.at(-1))).toBeCloseTo(Math.hypot(...steps.at(-1)), 9);
    }),
  );
});
