import { Random } from '@globalts/core';
import fc from 'fast-check';
import { minimize } from 'globalts';
import lobos from 'lobos';
import { describe, expect, test } from 'vitest';
import { bowl, cube } from '../../../test/support/objectives';
import { modules } from '.';

function sequence(name, dimension, { seed = 1, ...settings } = {}) {
  const Sampler = modules[name];
  return new Sampler(Sampler.parameters?.parse(settings)).createSequence(
    dimension,
    new Random(seed),
  );
}

const toUnit = (points) => points.map((point) => point.map((x) => (x + 1) / 2));

/** How many cells hold a point, in a grid with the given number of slices on each axis. */
const occupied = (points, slices) =>
  new Set(toUnit(points).map((point) => point.map((x, i) => Math.floor(x * slices[i])).join()))
    .size;

const column = (points, axis) => points.map((point) => [point[axis]]);

describe.each(Object.keys(modules))('%s', (name) => {
  test('gives as many distinct points in the box as are asked for', () => {
    const counts = fc.array(fc.integer({ min: 0, max: 40 }), { maxLength: 5 });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 40 }), counts, fc.nat(), (n, sizes, seed) => {
        const next = sequence(name, n, { seed });
        const batches = sizes.map((size) => next(size));
        expect(batches.map((batch) => batch.length)).toEqual(sizes);
        const points = batches.flat();
        expect(points.every((x) => x.length === n && x.every((t) => Math.abs(t) <= 1))).toBe(true);
        expect(new Set(points.map(String)).size).toBe(points.length);
      }),
    );
  });

  test('depends on the seed and on nothing else', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => sequence(name, 6, { seed })(20));
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });

  test.each([500, 1200])('spreads 256 points along each of %i axes', (n) => {
    const points = sequence(name, n)(256);
    const means = points[0].map((_, i) => points.reduce((sum, x) => sum + x[i], 0) / 256);
    // With probability 2⁻⁸, an axis of Centers keeps to one half for this long.
    expect(means.filter((mean) => Math.abs(mean) > 0.17).length).toBeLessThan(n / 50);
  });

  test('serves Global by name', async () => {
    const optimizer = { module: 'Global', sampler: name };
    expect((await minimize(bowl, { bounds: cube(3), optimizer, seed: 1 })).value).toBeLessThan(
      1e-8,
    );
  });
});

test.each(['Uniform', 'Sobol', 'Halton', 'Centers'])('%s may be taken point by point', (name) => {
  const next = sequence(name, 3);
  expect(Array.from({ length: 100 }, () => next(1)[0])).toEqual(sequence(name, 3)(100));
});

test.each([
  [1000, 64],
  [12, 5000],
])('plain Sobol equals lobos in %i dimensions', (n, count) => {
  const points = toUnit(sequence('Sobol', n, { scramble: false })(count));
  expect(points.join()).toBe(new lobos.Sobol(n).take(count).join());
});

test('scrambled Sobol keeps one point in each elementary box of its first two axes', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(8), (seed, k) => {
      expect(occupied(sequence('Sobol', 2, { seed })(256), [2 ** k, 2 ** (8 - k)])).toBe(256);
    }),
  );
});

test('plain Halton mirrors the digits in bases 2, 3 and 5', () => {
  expect(toUnit(sequence('Halton', 3, { scramble: false })(6)).slice(3)).toEqual(
    [
      [3 / 4, 1 / 9, 3 / 5],
      [1 / 8, 4 / 9, 4 / 5],
      [5 / 8, 7 / 9, 1 / 25],
    ].map((point) => point.map((x) => expect.closeTo(x, 14))),
  );
});

test('scrambled Halton stays stratified, and parts the axes that plain Halton ties together', () => {
  expect(occupied(column(sequence('Halton', 4)(343), 3), [343])).toBe(343);
  const [plain, scrambled] = [false, true].map((scramble) => {
    const lastAxes = sequence('Halton', 100, { scramble })(400).map((point) => point.slice(-2));
    return occupied(lastAxes, [8, 8]);
  });
  expect(plain).toBeLessThan(16);
  expect(scrambled).toBeGreaterThan(60);
});

test('each batch of LatinHypercube has one point in each slice of each axis', () => {
  const next = sequence('LatinHypercube', 4);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 60 }), fc.nat(3), (count, axis) => {
      expect(occupied(column(next(count), axis), [count])).toBe(count);
    }),
  );
  expect(occupied(next(400), [4, 4, 1, 1])).toBe(16);
});

test.each([1, 2, 3])('Centers completes level after level in %i dimensions', (n) => {
  const next = sequence('Centers', n);
  for (const ticks of [[0], [-0.5, 0.5], [-0.75, -0.25, 0.25, 0.75]]) {
    let grid = [[]];
    for (let i = 0; i < n; i++) grid = grid.flatMap((x) => ticks.map((tick) => [...x, tick]));
    expect(next(grid.length).toSorted()).toEqual(grid.toSorted());
  }
});
