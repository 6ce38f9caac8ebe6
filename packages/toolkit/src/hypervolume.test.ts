import { Random } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hypervolume, hypervolumeGain } from './hypervolume';

const SIDE = 5;

/** Counts the unit cells that some point dominates. */
function cellsUnder(points, goals) {
  const cellAt = (index) =>
    Array.from({ length: goals }, (_, k) => Math.floor(index / SIDE ** k) % SIDE);
  return Array.from({ length: SIDE ** goals }, (_, index) => cellAt(index)).filter((cell) =>
    points.some((point) => point.every((value, k) => value <= cell[k])),
  ).length;
}

const pointsIn = (goals) =>
  fc.array(fc.array(fc.nat(SIDE + 1), { minLength: goals, maxLength: goals }), {
    minLength: 1,
    maxLength: 25,
    size: 'max',
  });

test.each([2, 3, 4])('equals a count of cells with %i goals', (goals) => {
  fc.assert(
    fc.property(pointsIn(goals), (points) => {
      expect(hypervolume(points, Array(goals).fill(SIDE))).toBe(cellsUnder(points, goals));
    }),
  );
});

test.each([2, 3])('a gain is the difference of two counts with %i goals', (goals) => {
  fc.assert(
    fc.property(pointsIn(goals), ([point, ...others]) => {
      const gain = cellsUnder([point, ...others], goals) - cellsUnder(others, goals);
      expect(hypervolumeGain(point, others, Array(goals).fill(SIDE))).toBe(gain);
    }),
  );
});

test('with five goals the estimates add up to about the exact gains', () => {
  const random = new Random(1);
  const points = Array.from({ length: 30 }, () => {
    const direction = Array.from({ length: 5 }, () => Math.abs(random.normal()));
    return direction.map((part) => part / Math.hypot(...direction));
  });
  const reference = Array(5).fill(1.25);
  const total = (gainOf) =>
    points.reduce((sum, point, i) => sum + gainOf(point, points.toSpliced(i, 1)), 0);
  const whole = hypervolume(points, reference);
  const exact = total((_, others) => whole - hypervolume(others, reference));
  const ratio = total((point, others) => hypervolumeGain(point, others, reference)) / exact;
  expect(Math.abs(Math.log(ratio))).toBeLessThan(Math.log(1.5));
});
