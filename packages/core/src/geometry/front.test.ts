import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../random';
import { balancedOf, Front } from './front';

const pointsIn = (goals) =>
  fc.array(fc.array(fc.integer({ min: 0, max: 30 }), { minLength: goals, maxLength: goals }), {
    maxLength: 400,
    size: 'max',
  });

test('holds the first of each point that no other beats', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 6 }).chain(pointsIn), fc.boolean(), (drawn, isFlat) => {
      // Near a plane, most points stay on the front, and the tree grows deep.
      const all = drawn.map(([first, ...rest]) =>
        isFlat ? [(first % 3) - rest.reduce((a, b) => a + b), ...rest] : [first, ...rest],
      );
      const front = new Front();
      all.forEach((objectives, id) => front.add({ objectives, id }));
      const isBeaten = (own, i) =>
        all.some(
          (other, j) =>
            other.every((v, k) => v <= own[k]) && (j < i || other.join() !== own.join()),
        );
      const expected = [...all.keys()].filter((i) => !isBeaten(all[i], i));
      expect(front.members.map(({ id }) => id).sort((a, b) => a - b)).toEqual(expected);
      expect(front.size).toBe(expected.length);
    }),
  );
});

test('is exact up to 20,000 points, also if they come in order', () => {
  const front = new Front();
  for (let k = 0; k < 20_000; k++) front.add({ objectives: [k, -k] });
  expect([front.size, front.isThinned]).toEqual([20_000, false]);
  front.add({ objectives: [-1, -19_997] });
  expect(front.members.map(({ objectives }) => objectives[0])).toEqual([-1, 19_998, 19_999]);
});

test('is thinned evenly in any units, and keeps its ends', () => {
  const [front, random] = [new Front(1000), new Random(1)];
  const shares = [0, 1, ...Array.from({ length: 20_000 }, () => random.uniform() ** 3)];
  for (const share of shares) front.add({ objectives: [1e9 * share, 1 - share] });
  const kept = front.members.map(({ objectives }) => objectives[0] / 1e9);
  expect([front.isThinned, kept[0], kept.at(-1)]).toEqual([true, 0, 1]);
  expect(kept.length).toBeLessThanOrEqual(1000);
  expect(Math.max(...kept.slice(1).map((share, k) => share - kept[k]))).toBeLessThan(0.008);
});

test('the balanced member of a concave front lies in its middle', () => {
  const arc = Array.from({ length: 91 }, (_, degrees) => {
    const angle = (degrees * Math.PI) / 180;
    return { degrees, objectives: [1e-9 * Math.sin(angle), 7 + Math.cos(angle)] };
  });
  expect(balancedOf(arc).degrees).toBe(45);
});
