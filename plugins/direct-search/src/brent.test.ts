import { unitBox } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Brent } from './brent';

function trace(objective, from, step, precision = 0.01) {
  const start = { point: [from], value: objective(from) };
  const search = new Brent({ precision }).searchLine(start, [1], step, unitBox(1));
  const trials = [];
  let next = search.next();
  for (; !next.done; next = search.next(objective(next.value[0]))) trials.push(next.value[0]);
  return { trials, ...next.value };
}

const inside = fc.integer({ min: -90, max: 90 }).map((k) => k / 100);

test('lands on the vertex of a parabola, on either side and in few trials', () => {
  fc.assert(
    fc.property(inside, inside, (from, vertex) => {
      const { point, step, trials } = trace((x) => (x - vertex) ** 2, from / 4, 0.02);
      expect(point[0]).toBeCloseTo(vertex, 1);
      expect(from / 4 + step).toBeCloseTo(point[0], 12);
      expect(trials.length).toBeLessThanOrEqual(8);
    }),
  );
  expect(trace((x) => (x - 0.03) ** 2, 0, 0.1).trials).toEqual(
    [0.1, -0.1, 0.03].map((x) => expect.closeTo(x, 12)),
  );
});

test.each([
  ['a smooth minimum', (x) => Math.exp(3 * x) - 6 * x, Math.LN2 / 3],
  ['a kink', (x) => Math.max(0.3 - x, 7 * (x - 0.3)), 0.3],
  ['the rim of a failing region', (x) => (x > 0.3 ? Infinity : -x), 0.3],
])('locates %s as closely as it is asked to', (_, objective, minimizer) => {
  const [coarse, fine] = [1e-2, 1e-7].map((precision) => trace(objective, -0.5, 0.1, precision));
  expect(Math.abs(fine.point[0] - minimizer)).toBeLessThan(1e-6);
  expect(coarse.trials.length).toBeLessThan(fine.trials.length);
});

test('stays on a plateau or at a minimum', () => {
  expect(trace(() => 1, 0, 0.1)).toMatchObject({ trials: [0.1, -0.1], step: 0 });
  expect(trace(Math.abs, 0, 0.1)).toMatchObject({ point: [0], step: 0 });
});

test('stops at a bound without evaluating it twice', () => {
  for (const from of [0.75, 1]) {
    const { trials, point } = trace((x) => -x, from, 0.1);
    expect(point).toEqual([1]);
    expect(trials.filter((x) => x === 1).length).toBe(from < 1 ? 1 : 0);
  }
});
