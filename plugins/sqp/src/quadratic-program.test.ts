import { Random } from '@globalts/core';
import { inner, norm } from '@globalts/numerics';
import { expect, test } from 'vitest';
import { shortestStep } from './quadratic-program';
import fc from 'fast-check';

/** Dykstra's alternating projections, which reach the nearest point of an intersection. */
function nearestByProjections(planes, reach, dimension) {
  const sets = [
    (x) => x.map((t) => Math.min(Math.max(t, -reach), reach)),
    ...planes.map(({ normal, level, isEquality }) => (x) => {
      const gap = inner(normal, x) + level;
      return gap > 0 || isEquality ? x.map((t, i) => t - gap * normal[i]) : x;
    }),
  ];
  let x = new Float64Array(dimension);
  const corrections = sets.map(() => new Float64Array(dimension));
  for (let round = 0; round < 3000; round++) {
    sets.forEach((project, k) => {
      const shifted = x.map((t, i) => t + corrections[k][i]);
      x = project(shifted);
      corrections[k] = shifted.map((t, i) => t - x[i]);
    });
  }
  return x;
}

test('the shortest step is feasible, and as short as that of alternating projections', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 2, max: 5 }), (seed, dimension) => {
      const random = new Random(seed);
      const draw = () => Float64Array.from({ length: dimension }, () => random.between(-1, 1));
      const inside = draw();
      const planes = Array.from({ length: 6 }, (_, k) => {
        const raw = draw();
        const normal = raw.map((entry) => entry / norm(raw));
        const isEquality = k === 0;
        return { normal, isEquality, level: -inner(normal, inside) - (isEquality ? 0 : 0.2) };
      });
      const limits = { lower: inside.map(() => -1.1), upper: inside.map(() => 1.1) };
      // Each plane comes twice, as redundant constraints do.
      const step = shortestStep([...planes, ...planes], limits);
      for (const { normal, level } of planes)
        expect(inner(normal, step) + level).toBeLessThan(1e-9);
      expect(norm(step)).toBeCloseTo(norm(nearestByProjections(planes, 1.1, dimension)), 3);
    }),
    { numRuns: 15 },
  );
});

test('planes that contradict each other have no step', () => {
  const planes = [1, -1].map((sign) => ({ normal: Float64Array.of(sign, 0), level: 0.1 }));
  expect(shortestStep(planes, { lower: [-1, -1], upper: [1, 1] })).toBeUndefined();
});
