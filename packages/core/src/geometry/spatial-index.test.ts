import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../random';
import { distance } from './point';
import { SpatialIndex } from './spatial-index';

test('every query agrees with a scan, through additions and removals', () => {
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 4 }),
      fc.constantFrom('max', 'euclidean'),
      fc.constantFrom(1, 4, 1e6),
      (seed, dimension, norm, grid) => {
        const random = new Random(seed);
        // A coarse grid makes points coincide and lie exactly at the radius.
        let id = 0;
        const draw = () => ({
          id: id++,
          point: Array.from({ length: dimension }, () => random.integer(grid) / grid),
          value: random.integer(9),
        });
        const ids = (samples) => samples.map((sample) => sample.id).sort();
        const index = new SpatialIndex(norm);
        let items = [];
        for (let round = 0; round < 12; round++) {
          const added = Array.from({ length: random.integer(90) }, draw);
          index.addAll(added);
          const removed = items.filter(() => random.uniform() < 0.2);
          for (const item of removed)
            expect([index.remove(item), index.remove(item)]).toEqual([true, false]);
          items = [...items.filter((item) => !removed.includes(item)), ...added];

          const probe = draw();
          const near = items.filter(({ point }) => distance(point, probe.point, norm) <= 0.25);
          const lower = near.filter(({ value }) => value < probe.value);
          expect(index.size).toBe(items.length);
          expect(ids(index.within(probe.point, 0.25))).toEqual(ids(near));
          expect(ids(index.higherNeighbours(probe, 0.25))).toEqual(
            ids(near.filter(({ value }) => value > probe.value)),
          );
          expect(lower.length > 0 ? lower : [undefined]).toContain(
            index.lowerNeighbour(probe, 0.25),
          );
        }
      },
    ),
  );
});

test('points that arrive in order do not overflow the stack', () => {
  const index = new SpatialIndex();
  for (let i = 0; i < 200_000; i++) index.add({ point: [i], value: 0 });
  expect(index.within([199_999], 2)).toHaveLength(3);
});
