import { clamp, distance, dot, Random, unitBox } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { functions, randomRotation } from '../../../../packages/problems/src';
import { Bfgs } from './bfgs';
import { DenseInverse, LimitedInverse } from './inverse-hessian';

/** A search whose fallback gives up at once, so that `end` is what the gradients alone claim. */
function trace(objective, point, { box = unitBox(point.length), hints = {}, ...settings } = {}) {
  const givingUp = { search: () => [].values() };
  const search = new Bfgs(Bfgs.parameters.parse(settings), givingUp).search(
    { point, value: objective(point) },
    { box, hints },
  );
  const requests = [];
  let next = search.next();
  while (!next.done) {
    const isBatch = Array.isArray(next.value[0]);
    requests.push(isBatch ? next.value : [next.value]);
    next = search.next(isBatch ? next.value.map(objective) : objective(next.value));
  }
  return { requests, points: requests.flat(), end: next.value };
}

const valley = (x) => functions.rosenbrock(x.map((t) => 2 * t));

test('agrees with coordinate descent on convex quadratics in any box, and never leaves the box', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 8 }), fc.boolean(), (seed, n, isDense) => {
      const random = new Random(seed);
      const rows = randomRotation(n, random).map((row, k) => row.map((t) => t * (1 + k)));
      const aims = rows.map(() => 3 * random.normal());
      const objective = (x) => rows.reduce((sum, row, k) => sum + (dot(row, x) - aims[k]) ** 2, 0);
      const lower = rows.map(() => random.between(-1, 0));
      const box = { lower, upper: lower.map((t) => t + [1, 1, 1e-7][random.integer(3)]) };

      const expected = [...lower];
      for (let turn = 0; turn < 1000 * n; turn++) {
        const i = turn % n;
        const column = rows.map((row) => row[i]);
        const residuals = rows.map((row, k) => dot(row, expected) - aims[k]);
        const free = expected[i] - dot(column, residuals) / dot(column, column);
        expected[i] = clamp(free, lower[i], box.upper[i]);
      }

      const { end, points } = trace(objective, random.pointIn(box), {
        box,
        memory: isDense ? 9 : 3,
      });
      expect(distance(end.point, expected, 'max')).toBeLessThan(1e-5);
      expect(points.every((x) => x.every((t, i) => t >= lower[i] && t <= box.upper[i]))).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test('asks for each gradient as one batch: forward at first, central at the end', () => {
  const sizes = trace(valley, [-0.6, 0.5, 0.1]).requests.map((batch) => batch.length);
  expect(sizes[0]).toBe(3);
  expect(sizes.findLast((size) => size > 2)).toBe(6);
});

test('takes the same path at any scale, and ends at the same point at any offset', () => {
  const { points } = trace(valley, [-0.6, 0.5]);
  for (const scale of [2 ** -200, 2 ** 200]) {
    expect(trace((x) => scale * valley(x), [-0.6, 0.5]).points).toEqual(points);
  }
  for (const offset of [0, -1, 1e3, -1e6]) {
    const { end } = trace((x) => valley(x) + offset, [-0.6, 0.5]);
    expect(valley(end.point)).toBeLessThan(1e-8);
  }
});

test('reaches a well of Shekel in under 100 evaluations', () => {
  const shekel = functions.shekel(5);
  const { end, points } = trace((x) => shekel(x.map((t) => 5 + 5 * t)), [-0.1, -0.3, -0.35, 0]);
  expect(end.value).toBeCloseTo(-10.153199679058, 9);
  expect(points.length).toBeLessThan(100);
});

test('stays in the basin of its start if the hinted step is short', () => {
  const ripples = (x) => functions.rastrigin(x.map((t) => 20 * t));
  const offCentre = fc.integer({ min: -35, max: 35 }).map((k) => k / 2000);
  fc.assert(
    fc.property(offCentre, offCentre, (a, b) => {
      const { end } = trace(ripples, [0.15 + a, -0.1 + b], { hints: { step: 0.005 } });
      expect(distance(end.point, [0.15, -0.1], 'max')).toBeLessThan(0.002);
    }),
  );
});

test('solves 300 coupled variables with limited memory', () => {
  const chain = (x) =>
    x.reduce((sum, t, i) => sum + (t - 0.3) ** 2 + 9 * (t - x.at(i - 1)) ** 2, 0);
  const { end } = trace(chain, new Random(1).pointIn(unitBox(300)), { memory: 8 });
  expect(end.value).toBeLessThan(1e-8);
});

test.each([
  ['a kink', ([x, y]) => 9 * Math.abs(x - y) + (x + y - 1) ** 2, [-0.5, -0.5], 0],
  ['a cliff', ([x, y]) => (x + 2 * y > 0 ? Infinity : -y - x), [-0.5, -0.3], -0.5],
  ['a saddle', ([x, y]) => x * x - y * y, [0, 0], -1],
  ['a terrace', ([x, y]) => x * x + Math.round(20 * y) ** 2, [0.4, 0.41], 0],
  ['noise', ([x, y]) => x * x + y * y + 1e-3 * Math.sin(1e9 * x * y) ** 2, [0.7, 0.41], 0],
  ['a failed start', ([x, y]) => (x > 0.5 ? Infinity : x * x + y * y), [0.55, 0], 0],
])('does not take %s for a minimum', (_, objective, start, minimum) => {
  expect(trace(objective, start).end?.value ?? minimum).toBeCloseTo(minimum, 6);
});

test('both forms of the matrix satisfy the secant equation', () => {
  for (const inverse of [new DenseInverse(), new LimitedInverse(2)]) {
    const random = new Random(1);
    for (let k = 0; k < 5; k++) {
      const step = random.pointIn(unitBox(4));
      const change = step.map((t, i) => t * (1 + i));
      inverse.update(step, change);
      expect(inverse.times(change)).toEqual(step.map((t) => expect.closeTo(t, 12)));
    }
  }
});

const lowestOf = (objective, points) => Math.min(...points.map(objective));

test('it follows a narrow valley that bends', () => {
  const bent = ([t, ...rest]) =>
    (t - 0.8) ** 2 + 1e7 * rest.reduce((sum, x, k) => sum + (x - 0.3 * Math.sin(t + k)) ** 2, 0);
  const { points } = trace(bent, [-0.9, 0, 0, 0, 0]);
  // Straight steps alone take 2,600 evaluations.
  expect(lowestOf(bent, points.slice(0, 1900))).toBeLessThan(1e-8);
});

test('it goes on along a kink when its steps have become tiny', () => {
  const ridge = ([t, ...rest]) =>
    (t - 0.3) ** 2 + 100 * Math.hypot(...rest.map((x, k) => (k + 1) * (x - t / 3)));
  expect(lowestOf(ridge, trace(ridge, [-0.5, 0.2, 0.7, -0.4, 0.1]).points)).toBeLessThan(1e-6);
});

test('with the hint hopeless, it gives up only a descent that would end above its rival', () => {
  const bowl = (x) => x.reduce((sum, t, k) => sum + Math.cosh((k + 1) * (t - 0.2)), 0) - 4;
  const run = (hints) => trace(bowl, [0.9, -0.8, 0.5, -0.6], { hints });
  const hurried = run({ rival: -1, hopeless: 0.05 });
  expect(hurried.end).toBeUndefined();
  expect(hurried.points.length).toBeLessThan(0.8 * run({ rival: -1 }).points.length);
  expect(run({ rival: 0.1, hopeless: 0.05 }).end.value).toBeLessThan(1e-12);
});
