import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Boxes } from './boxes';
import { Column } from './column';

test('a limited column gives up its lowest boxes in order, and the memory of the others', () => {
  const digit = fc.integer({ min: 0, max: 4 });
  const rows = fc.array(fc.tuple(digit, digit, digit), {
    minLength: 1,
    maxLength: 400,
    size: 'max',
  });
  fc.assert(
    fc.property(rows, fc.integer({ min: 1, max: 400 }), (entries, limit) => {
      const boxes = new Boxes(2);
      const column = new Column(boxes, 1);
      for (const [value, ...center] of entries) {
        const box = boxes.addRoot(center);
        boxes.values[box] = value;
        column.add(box);
      }
      column.limit(limit);
      expect(boxes.addRoot([9, 9]) < entries.length).toBe(limit < entries.length);

      const taken = [];
      while (column.length > 0) taken.push([column.value, ...boxes.center(column.takeLowest())]);
      expect(taken).toEqual(entries.toSorted().slice(0, limit));
    }),
  );
});
