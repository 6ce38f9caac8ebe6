import { Random, unitBox } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { clearance, widths } from './boxes';
import { grid, orthants } from './decomposition';
import { WorkQueue } from './work-queue';

const holders = (boxes, point) => boxes.filter((box) => clearance(point, box) >= 0).length;

test.each([
  [2, 0, 1],
  [2, 1, 4],
  [2, 5, 1024],
  [3, 2, 64],
  [3, 4, 4096],
])('Table 1: %i variables and m = %i give %i equal subdomains', (dimension, halvings, count) => {
  const boxes = [...grid(unitBox(dimension), halvings, new Random(1))];
  expect(boxes).toHaveLength(count);
  expect(new Set(boxes.map(({ lower }) => lower.join())).size).toBe(count);
  expect(new Set(boxes.flatMap(widths))).toEqual(new Set([2 / 2 ** halvings]));
});

test('the children of a point tile their parent and all touch that point', () => {
  const cuts = fc.array(fc.double({ min: -0.9, max: 0.9, noNaN: true }), {
    minLength: 1,
    maxLength: 5,
  });
  fc.assert(
    fc.property(cuts, fc.nat(), (cut, seed) => {
      const [box, random] = [unitBox(cut.length), new Random(seed)];
      const children = [...orthants(box, cut, 0.01, random)];
      expect(holders(children, cut)).toBe(2 ** cut.length);
      expect(holders(children, random.pointIn(box))).toBe(1);
    }),
  );
});

test('children thinner than µ are left out', () => {
  const count = (cut, minWidth) => [...orthants(unitBox(3), cut, minWidth, new Random(1))].length;
  expect(count([0, 0.95, -1], 0.1)).toBe(2);
  expect(count([0, 0.95, -1], 1.5)).toBe(0);
});

test('with 500 variables subdomains come one by one, and differ along many axes', () => {
  const [box, random] = [unitBox(500), new Random(1)];
  const center = box.lower.map(() => 0);
  for (const [a, b] of [grid(box, 3, random), orthants(box, center, 0.1, random)]) {
    expect(a.lower.filter((x, axis) => x !== b.lower[axis]).length).toBeGreaterThan(100);
  }
});

test.each([
  [1, 4],
  [2, 4 + 16],
  [3, 4 + 16 + 64],
  [0, 4 + 16 + 64 + 256],
])('with a minimum amid every subdomain, a depth of %i gives %i of them', (depth, count) => {
  const run = { box: unitBox(2), random: new Random(1), log: () => undefined };
  const queue = new WorkQueue(run, { granularity: 0.5, depth, minWidth: 0.1 });
  let taken = 0;
  for (let subdomain = queue.take(); subdomain; subdomain = queue.take(), taken++) {
    const { lower, upper } = subdomain.box;
    queue.split(subdomain, [(lower[0] + upper[0]) / 2, (lower[1] + upper[1]) / 2]);
  }
  expect(taken).toBe(count);
});
