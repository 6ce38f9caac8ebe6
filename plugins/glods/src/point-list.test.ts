import { distance } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BallIndex } from './ball-index';
import { chooseCenter } from './centers';
import { PointList } from './point-list';
import { survey } from './stencil';

// Coarse grids make ties, and points on the very rim of a ball, common.
const coordinate = fc.integer({ min: -16, max: 16 }).map((k) => k / 16);
const sample = fc.record({
  point: fc.tuple(coordinate, coordinate),
  value: fc.integer({ min: -4, max: 4 }),
});
const radius = fc.constantFrom(0.125, 0.25, 1);
const holds = (ball, { point }, reach = Infinity) =>
  distance(ball.point, point, 'euclidean') <= Math.min(ball.radius, reach);

test('the index finds the balls that a scan finds', () => {
  const ball = fc.tuple(sample, radius).map(([center, radius]) => ({ ...center, radius }));
  const balls = fc.array(ball, { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(balls, sample, radius, (all, query, reach) => {
      const index = new BallIndex();
      for (const each of all) index.add(each);
      for (const each of all.splice(0, all.length >> 2)) index.remove(each);
      const around = all.filter((each) => holds(each, query, reach));
      expect(new Set(index.higher(query, reach))).toEqual(
        new Set(around.filter(({ value }) => value > query.value)),
      );
      expect(index.dominates(query, reach)).toBe(around.some(({ value }) => value <= query.value));
    }),
  );
});

test('samples stay active exactly as under Algorithm 2', () => {
  fc.assert(
    fc.property(fc.array(sample, { maxLength: 80, size: 'max' }), radius, (samples, radius) => {
      const list = new PointList(radius, radius);
      const plain = [];
      for (const x of samples) {
        const comparable = plain.filter((y) => holds(y, x));
        const beaten = comparable.filter((y) => x.value < y.value);
        const isActive = beaten.length === comparable.length;
        if (isActive || beaten.some((y) => y.isActive)) plain.push({ ...x, radius, isActive });
        for (const y of beaten) y.isActive = false;
        expect(list.addSample(x)).toBe(isActive);
      }
      expect([...list.open].map(({ point }) => point)).toEqual(
        plain.filter(({ isActive }) => isActive).map(({ point }) => point),
      );
    }),
  );
});

test('a sample inherits the largest step of the points that it beats', () => {
  const list = new PointList(0.25, 0.25);
  for (const x of [-0.2, 0.2]) list.addSample({ point: [x], value: 1 });
  [...list.open].forEach((entry, i) => (entry.step = [0.01, 0.03][i]));
  list.addSample({ point: [0], value: 0 });
  expect([...list.open]).toMatchObject([{ point: [0], step: 0.03, radius: 0.25 }]);
});

test('refining uncovers a sample that a lower point hid', () => {
  const list = new PointList(1, 1);
  list.addSample({ point: [0], value: 0 });
  const outcomes = [0, 1, 2].map(() => {
    const isActive = list.addSample({ point: [0.75], value: 1 });
    list.refine();
    return isActive;
  });
  expect(outcomes).toEqual([false, false, true]);
});

test.each([
  ['lowest', 2],
  ['average', 5],
  ['highest', 9],
])(
  'the lowest point is polled first, then the %s of those with the largest step',
  (rule, value) => {
    const best = { value: 0, step: 0.2 };
    const widest = [5, 2, 9, 3].map((value) => ({ value, step: 0.5 }));
    const open = new Set([{ value: 0, step: 0.1 }, ...widest, best, { value: 20, step: 0.3 }]);
    expect(chooseCenter(open, new Set(), rule)).toBe(best);
    expect(chooseCenter(open, new Set([best]), rule)).toEqual({ value, step: 0.5 });
    expect(chooseCenter(open, open, rule)).toBeUndefined();
  },
);

test('a stencil with unequal arms gives the vertex of a parabola', () => {
  const at = (x) => ({ point: [x], value: 3 * (x - 0.02) ** 2 });
  expect(survey(at(0), [at(0.1), at(-0.25)]).vertex[0]).toBeCloseTo(0.02, 12);
});
