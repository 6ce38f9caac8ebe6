import { unitBox } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Stretching } from './stretching';

function stretchedAtZero(spread = 1) {
  const constants = { radius: 0.25, slope: 100, height: 1, sharpness: 1e-3 };
  const stretching = new Stretching(unitBox(1), spread, constants);
  stretching.add({ point: [0], value: 0 });
  return stretching;
}

test('equations (4) and (5) hold inside the ball', () => {
  // 0.2 is a tenth of the diagonal, and s = 2.
  const cone = 3 + (100 / 2) * 0.1 * 2;
  expect(stretchedAtZero().at([0.2], 3)).toBeCloseTo(cone + 2 / (2 * Math.tanh(1e-3 * cone)), 9);
  expect(stretchedAtZero().at([0], 0)).toBe(Infinity);
});

test('exactly the points in the ball that are no lower than its center rise, in any units', () => {
  const hundredths = fc.integer({ min: -100, max: 100 }).map((k) => k / 100);
  fc.assert(
    fc.property(hundredths, hundredths, (x, value) => {
      const stretched = stretchedAtZero().at([x], value);
      if (Math.abs(x) <= 0.5 && value >= 0) expect(stretched).toBeGreaterThan(value);
      else expect(stretched).toBe(value);
      expect(stretchedAtZero(1024).at([x], 1024 * value)).toBe(1024 * stretched);
    }),
  );
});

test('the ball of a higher minimizer does not shield a lower one from stretching', () => {
  const stretching = stretchedAtZero();
  stretching.add({ point: [0.3], value: 5 });
  expect(stretching.at([0.25], 3)).toBe(stretchedAtZero().at([0.25], 3));
});
