import { InputError } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readBnd } from './bnd';
import { readJson } from './json';
import { readNumber } from '../../core/src/numbers';
import { TextFile } from './text-file';
import { readXml } from './xml';

const file = (text) => new TextFile('f', text);
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
const gap = fc.constantFrom('', ' ', '\t', '\n', '\n\n  ');

test('numbers read back exactly', () => {
  fc.assert(fc.property(finite, (number) => readNumber(String(number)) === number));
  expect(['1.5D+03', '10000L', '0.1d', '+.5', '−2'].map(readNumber)).toEqual([
    1500, 10000, 0.1, 0.5, -2,
  ]);
  expect(['', '0x10', '1,5', '1e', 'Infinity', '1 2'].map(readNumber)).toEqual(
    Array(6).fill(undefined),
  );
});

test('bounds read back in both layouts, through comments and blank lines', () => {
  const range = fc.tuple(finite, finite).map((pair) => pair.sort((a, b) => a - b));
  const separator = fc.constantFrom('\n', ' \n\n', '\t# remark\n', '\n// remark\n');
  fc.assert(
    fc.property(fc.array(range, { minLength: 1 }), separator, (bounds, between) => {
      const read = (lines) =>
        readBnd(file(['A name', 'Class', bounds.length, ...lines].join(between))).bounds;
      expect(read(bounds.map((pair) => pair.join('\t ')))).toEqual(bounds);
      expect(read(bounds[0])).toEqual(bounds.map(() => bounds[0]));
    }),
  );
});

test('a config reads back from XML and from JSON', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc
      .tuple(
        fc.constantFrom('A', 'b.C'),
        fc.dictionary(
          fc.constantFrom('Alpha', 'size', 'Inner'),
          fc.oneof({ maxDepth: 3 }, finite, fc.boolean(), tie('tree')),
          { noNullPrototype: true },
        ),
      )
      .map(([module, parameters]) => ({ module, ...parameters })),
  }));
  const toXml = (name, value, space) => {
    if (typeof value !== 'object')
      return `<${name} type="${typeof value === 'number' ? 'double' : 'boolean'}">${space}${value}${space}</${name}>`;
    const { module, ...parameters } = value;
    const children = Object.entries(parameters).map(([key, child]) => toXml(key, child, space));
    return `<${name} class="${module}">${space}<!-- a <remark> -->${children.join(space)}</${name}>`;
  };
  fc.assert(
    fc.property(tree, gap, (config, space) => {
      expect(readXml(file(toXml('Global', config, space))).value).toEqual(config);
      expect(readJson(file(JSON.stringify(config, null, space))).value).toEqual(config);
    }),
  );
});

test.each([
  [
    readXml,
    '<?xml version="1.0"?>\n<Global class="G">\n<A type="long">1</A>\n<B class="C"></B>\n</Global>',
  ],
  [readJson, '{"module": "G",\n"a": [1, {"b": null}]}'],
  [readBnd, 'Name\nClass\n2\n0.1 20\n-50 50'],
])('damage to a file gives a value or an InputError, never a crash (%#)', (read, clean) => {
  const damage = fc.tuple(
    fc.nat(clean.length),
    fc.nat(6),
    fc.string({ unit: fc.constantFrom(...'<>/"&;{}[]:,!-?\n e1'), maxLength: 4 }),
  );
  fc.assert(
    fc.property(damage, ([at, removed, inserted]) => {
      try {
        read(file(clean.slice(0, at) + inserted + clean.slice(at + removed)));
        return true;
      } catch (error) {
        return error instanceof InputError && /^f(:\d+)?: /.test(error.message);
      }
    }),
    { numRuns: 1500 },
  );
});
