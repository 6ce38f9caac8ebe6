import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack, packed, unpack } from './values';

const travel = (value) => unpack(packed.parse(JSON.parse(JSON.stringify(pack(value)))));

test('outcomes arrive exactly, with whatever stands in place of a number', () => {
  const odd = fc.constantFrom(NaN, Infinity, -Infinity, -0, undefined, null, true, 'NaN', '1');
  const value = fc.oneof(fc.double(), odd);
  const outcome = fc.record({ value, inequalities: fc.array(value) }, { noNullPrototype: true });
  fc.assert(
    fc.property(fc.oneof(value, outcome), (sent) => void expect(travel(sent)).toStrictEqual(sent)),
  );
});

test('what JSON cannot hold still arrives as no number', () => {
  const loop = {};
  loop.self = loop;
  expect(travel(1n)).toBe('1n');
  expect(travel(loop)).toEqual({ self: { self: { self: 'an object' } } });
});
