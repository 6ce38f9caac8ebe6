import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Domain } from './domain';

test('a huge range is mapped in order and within its bounds, and keeps its start', () => {
  const end = fc.oneof(fc.double({ min: 1e9, max: 1.7e308, noNaN: true }), fc.constant(Infinity));
  const place = fc.double({ min: -1, max: 1, noNaN: true });
  const start = fc.double({ min: -1e3, max: 1e3, noNaN: true });
  fc.assert(
    fc.property(end, end, start, place, place, (below, above, first, a, b) => {
      const domain = new Domain({ bounds: [[-below, above]], start: [first] });
      const [low, high] = [Math.min(a, b), Math.max(a, b)].map((t) => domain.locate([t])[0]);
      expect([low, high].every(Number.isFinite)).toBe(true);
      expect(-below <= low && low <= high && high <= above).toBe(true);
      expect(domain.locate(domain.scaledStart)).toEqual([first]);
    }),
  );
});
