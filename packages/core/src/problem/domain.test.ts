import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Domain } from './domain';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const ascending = (count) =>
  fc
    .array(finite, { minLength: count, maxLength: count })
    .map((list) => list.sort((a, b) => a - b))
    .filter((list) => list[0] < list.at(-1));

test('any scaled coordinate lands within any bounds, and the ends are exact', () => {
  fc.assert(
    fc.property(
      ascending(2),
      fc.oneof(fc.double({ noNaN: true }), fc.double({ min: -1, max: 1, noNaN: true })),
      ([min, max], scaled) => {
        const domain = new Domain({ bounds: [[min, max]] });
        const [x] = domain.unscale([scaled]);
        expect(x >= min && x <= max).toBe(true);
        expect([domain.unscale([-1]), domain.unscale([1])]).toEqual([[min], [max]]);
      },
    ),
    { numRuns: 2000 },
  );
});

test('the start comes back exactly', () => {
  fc.assert(
    fc.property(ascending(3), ([min, start, max]) => {
      const domain = new Domain({ bounds: [[min, max]], start: [start] });
      expect(domain.unscale(domain.scaledStart)).toEqual([start]);
    }),
    { numRuns: 2000 },
  );
});

test('a NaN gives no point', () => {
  expect(new Domain({ bounds: [[0, 1]] }).unscale([NaN])).toBeUndefined();
});
