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
      const add = ([value, ...center]) =>
        boxes.add(boxes.addDivision({ box: { center }, axes: [] }), 0, center[0], 0, value);
      const entryOf = (box) => [boxes.values[box], ...boxes.recordOf(box, 1).center];
      for (const entry of entries) column.add(add(entry));
      expect(column.lowestFew(7).map(entryOf)).toEqual(entries.toSorted().slice(0, 7));
      column.limit(limit);
      expect(add([9, 9, 9]) < entries.length).toBe(limit < entries.length);

      const taken = [];
      while (column.length > 0) taken.push(entryOf(column.takeLowest()));
      expect(taken).toEqual(entries.toSorted().slice(0, limit));
    }),
  );
});
