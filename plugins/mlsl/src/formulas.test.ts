import { Random, unitBox } from '@globalts/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { criticalShare, radiusOfBoxVolume } from './critical-distance';
import { areAllMinimaFound } from './stop-rule';
import { partition, stratifiedSequence } from './subregions';

describe('the critical distance', () => {
  test.each([
    [1, 2],
    [2, Math.PI],
    [3, (4 * Math.PI) / 3],
    [4, Math.PI ** 2 / 2],
    [5, (8 * Math.PI ** 2) / 15],
  ])('rests on the volume of the ball in %i dimensions', (n, unitBall) => {
    expect(unitBall * radiusOfBoxVolume(n) ** n).toBeCloseTo(2 ** n, 10);
  });

  test("agrees with Stirling's formula where Γ overflows", () => {
    const stirling = Math.sqrt(1000 / (Math.PI * Math.E)) * (500 * Math.PI) ** (1 / 1000);
    expect(radiusOfBoxVolume(500)).toBeCloseTo(stirling, 4);
  });

  test('never grows, even over the first samples', () => {
    const shares = Array.from({ length: 20 }, (_, i) => criticalShare(4, i + 1));
    expect(shares).toEqual(shares.toSorted((a, b) => b - a));
  });
});

test('the stop rule equals its two inequalities in whole numbers', () => {
  for (let w = 1; w <= 15; w++) {
    for (let s = 0; s <= 600; s++) {
      const expected = s > 2 * w * w + 3 * w + 2 && 200 * w * (w + 1) <= s * (s - 1);
      expect(areAllMinimaFound(w, s), `w = ${w}, s = ${s}`).toBe(expected);
    }
  }
});

describe('subregions', () => {
  const holds = ({ lower, upper }, point) => point.every((t, i) => lower[i] <= t && t <= upper[i]);
  const shape = [fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 40 })];

  test('have equal volumes and tile the box', () => {
    fc.assert(
      fc.property(...shape, (dimension, count) => {
        const parts = partition(unitBox(dimension), count);
        for (const { lower, upper } of parts) {
          const volume = upper.reduce((product, bound, i) => product * (bound - lower[i]), 1);
          expect(volume * count).toBeCloseTo(2 ** dimension, 9);
        }
        const random = new Random(count);
        for (let i = 0; i < 20; i++) {
          const point = random.pointIn(unitBox(dimension));
          expect(parts.filter((part) => holds(part, point))).toHaveLength(1);
        }
      }),
    );
  });

  test('differ by at most one sample after every iteration', () => {
    const sampler = {
      createSequence: (dimension, random) => (count) =>
        Array.from({ length: count }, () => random.pointIn(unitBox(dimension))),
    };
    fc.assert(
      fc.property(...shape, fc.integer({ min: 1, max: 60 }), (dimension, count, size) => {
        const box = unitBox(dimension);
        const sequence = stratifiedSequence(sampler, count, {
          box,
          dimension,
          random: new Random(1),
        });
        const points = [];
        for (let k = 1; k <= 4; k++) {
          points.push(...sequence(size));
          const counts = partition(box, count).map(
            (part) => points.filter((point) => holds(part, point)).length,
          );
          expect(points).toHaveLength(k * size);
          expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
        }
      }),
    );
  });
});
