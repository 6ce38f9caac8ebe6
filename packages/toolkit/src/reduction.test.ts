import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Reduction } from './reduction';

test('a sample is released once, when it is first among the best share of all samples', () => {
  const values = fc.uniqueArray(fc.integer(), { minLength: 40, maxLength: 200 });
  fc.assert(
    fc.property(
      values,
      fc.integer({ min: 1, max: 30 }),
      fc.constantFrom(0.001, 0.1, 0.66666, 1),
      (all, size, share) => {
        const reduction = new Reduction(share);
        const released = new Set();
        for (let drawn = size; drawn <= all.length; drawn += size) {
          const best = all
            .slice(0, drawn)
            .sort((a, b) => a - b)
            .slice(0, Math.max(1, Math.round(drawn * share)));
          const expected = best.filter((value) => !released.has(value));
          const batch = all.slice(drawn - size, drawn).map((value) => ({ point: [], value }));
          expect(reduction.add(batch).map(({ value }) => value)).toEqual(expected);
          for (const value of expected) released.add(value);
        }
      },
    ),
  );
});

test('failed samples are never kept', () => {
  expect(new Reduction(1).add([{ point: [0], value: Infinity }])).toEqual([]);
});
