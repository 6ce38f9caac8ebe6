import { expect, test } from 'vitest';
import { Random } from './random';

const draws = (count, draw) => Array.from({ length: count }, draw);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

test('the generator is xoshiro128**', () => {
  const random = new Random(0);
  random.state.set([1, 2, 3, 4]);
  // The first outputs of the authors' reference code from this state.
  expect(draws(5, () => random.next() >>> 0)).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
});

test('each seed and stream gives numbers of its own', () => {
  const seeds = [0, 1, 2, -1, 2 ** 32, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER];
  const firsts = seeds.flatMap((seed) =>
    draws(500, (_, stream) => new Random(seed, stream).uniform()),
  );
  expect(new Set(firsts).size).toBe(firsts.length);
  expect(mean(firsts)).toBeCloseTo(0.5, 1);
});

test('uniform and normal numbers have their moments', () => {
  const random = new Random(1);
  const moments = (values) => [1, 2, 4].map((power) => mean(values.map((value) => value ** power)));
  expect(moments(draws(200_000, () => random.uniform()))).toEqual(
    [1 / 2, 1 / 3, 1 / 5].map((m) => expect.closeTo(m, 2)),
  );
  expect(moments(draws(200_000, () => random.normal()))).toEqual(
    [0, 1, 3].map((m) => expect.closeTo(m, 1)),
  );
});
