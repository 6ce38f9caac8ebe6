import { distance, Random, unitBox } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SingleLinkage } from './single-linkage';

/** Algorithms 3.2 and 4.4 over all pairs. */
function allPairs(dimension, { alpha, norm }) {
  const clustered = [];
  const centers = [];
  let unclustered = [];
  let count = 0;
  const reach = () => (1 - alpha ** (1 / Math.max(count - 1, 1))) ** (1 / dimension);
  const gap = (a, b) => distance(a.point, b.point, norm);
  const link = () => {
    const joining = unclustered.filter((u) =>
      clustered.some((c) => c.value < u.value && gap(c, u) <= reach()),
    );
    clustered.push(...joining);
    unclustered = unclustered.filter((sample) => !joining.includes(sample));
    if (joining.length > 0) link();
  };
  return {
    addSamples(samples) {
      count += samples.length;
      unclustered.push(...samples);
      link();
    },
    takeUnclustered: () => unclustered.sort((a, b) => a.value - b.value).shift(),
    addSearch(start, end) {
      count++;
      const [center] = centers
        .filter((c) => gap(c, end) <= Math.max(reach() / 10, 1e-3))
        .sort((a, b) => a.value - b.value);
      if (!center) centers.push(end);
      else if (end.value < center.value) centers[centers.indexOf(center)] = end;
      clustered.push(start, end);
      link();
      return !center;
    },
  };
}

test('starts and new minima are those of the all-pairs definition', () => {
  const settings = fc.record({
    alpha: fc.constantFrom(0, 0.01, 0.2, 0.9),
    norm: fc.constantFrom('max', 'euclidean'),
  });
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 1, max: 5 }),
      settings,
      (seed, dimension, parameters) => {
        const random = new Random(seed);
        const both = [
          new SingleLinkage(parameters).createClusters(dimension),
          allPairs(dimension, parameters),
        ];
        const agree = (step) => {
          const [ours, theirs] = both.map(step);
          expect(ours).toBe(theirs);
          return ours;
        };
        for (let iteration = 0; iteration < 5; iteration++) {
          const samples = Array.from({ length: random.integer(80) }, () => ({
            point: random.pointIn(unitBox(dimension)),
            value: random.uniform(),
          }));
          agree((clusters) => clusters.addSamples(samples));
          // Some samples stay behind, and some searches overlap, as they do in PGlobal.
          for (let round = random.integer(12); round > 0; round--) {
            for (const start of [0, 1]
              .map(() => agree((clusters) => clusters.takeUnclustered()))
              .filter(Boolean)) {
              const point = start.point.map((t) => Math.round(2 * t) / 2 + random.between(0, 0.02));
              const end = { point, value: start.value * random.uniform() };
              agree((clusters) => clusters.addSearch(start, end));
            }
          }
        }
        while (agree((clusters) => clusters.takeUnclustered()));
      },
    ),
    { numRuns: 60 },
  );
});
