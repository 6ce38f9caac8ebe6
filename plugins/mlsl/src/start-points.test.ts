import { Random, SpatialIndex, unitBox } from '@globalts/core';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cube, rastrigin } from '../../../test/support/objectives';
import { MultiLevelLinkage } from './multi-level-linkage';
import { StartPoints } from './start-points';

/** Γ(1 + n/2). */
const GAMMA = [
  1,
  Math.sqrt(Math.PI) / 2,
  1,
  (3 * Math.sqrt(Math.PI)) / 4,
  2,
  (15 * Math.sqrt(Math.PI)) / 8,
  6,
];

/** Section 2 of the paper, word for word: the starts of each iteration, highest first. */
function allPairs(samples, { size, share, sigma }) {
  const n = samples[0].point.length;
  const used = new Set();
  const iterations = [];
  for (let drawn = size; drawn <= samples.length; drawn += size) {
    const radius =
      ((GAMMA[n] * 2 ** n * sigma * Math.log(drawn)) / drawn) ** (1 / n) / Math.sqrt(Math.PI);
    const reduced = samples
      .slice(0, drawn)
      .filter(({ value }) => value < Infinity)
      .sort((a, b) => a.value - b.value)
      .slice(0, Math.max(1, Math.round(share * drawn)));
    const isNear = (x, y) => Math.hypot(...x.point.map((t, i) => t - y.point[i])) <= radius;
    const starts = reduced.filter(
      (x) => !used.has(x) && !reduced.some((y) => y.value < x.value && isNear(x, y)),
    );
    for (const start of starts) used.add(start);
    iterations.push(starts.reverse());
  }
  return iterations;
}

function selected(samples, { size, share, sigma }, searchOrder = 'highestFirst') {
  const clusters = new MultiLevelLinkage({ sigma }).createClusters(samples[0].point.length);
  const startPoints = new StartPoints(clusters, { sampleReducingFactor: share, searchOrder });
  const iterations = [];
  for (let drawn = size; drawn <= samples.length; drawn += size) {
    startPoints.addIteration(samples.slice(drawn - size, drawn));
    const starts = [];
    for (let start = startPoints.take(); start; start = startPoints.take()) starts.push(start);
    iterations.push(starts);
  }
  return iterations;
}

const rugged = (point) => rastrigin(point.map((t) => 5 * t));

function draw(count, dimension, seed, objective = rugged) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const point = random.pointIn(unitBox(dimension));
    return { point, value: objective(point) };
  });
}

test('the starts of every iteration are those of the all-pairs rule', () => {
  const settings = fc.record({
    size: fc.integer({ min: 3, max: 30 }),
    share: fc.constantFrom(0.05, 0.3, 0.7, 1),
    sigma: fc.constantFrom(0.1, 0.5, 2, 4),
  });
  const withFailures = (point) => (point[0] > 0.7 ? Infinity : rugged(point));
  fc.assert(
    fc.property(settings, fc.integer({ min: 1, max: 6 }), fc.nat(), (setting, dimension, seed) => {
      const samples = draw(12 * setting.size, dimension, seed, withFailures);
      const expected = allPairs(samples, setting);
      expect(selected(samples, setting)).toEqual(expected);
      expect(selected(samples, setting, 'lowestFirst')).toEqual(
        expected.map((starts) => starts.toReversed()),
      );
    }),
  );
});

test('old samples become starts as the critical distance shrinks', () => {
  const setting = { size: 50, share: 1, sigma: 2 };
  const samples = draw(1000, 2, 1);
  const iterations = selected(samples, setting);
  const old = iterations.flatMap((starts, k) =>
    starts.filter((start) => samples.indexOf(start) < k * setting.size),
  );
  expect(old.length).toBeGreaterThan(5);
  expect(iterations).toEqual(allPairs(samples, setting));
});

test('an equal value rules no start out', () => {
  const setting = { size: 40, share: 1, sigma: 2 };
  const samples = draw(200, 2, 1, (point) => Math.floor(rugged(point) / 20));
  const asSets = (iterations) => iterations.map((starts) => new Set(starts));
  expect(asSets(selected(samples, setting))).toEqual(asSets(allPairs(samples, setting)));
});

test('a sample costs a few queries, however many iterations it lives through', () => {
  const queries = vi.spyOn(SpatialIndex.prototype, 'lowerNeighbour');
  onTestFinished(() => queries.mockRestore());
  const samples = draw(10_000, 3, 1);
  selected(samples, { size: 10, share: 1, sigma: 4 });
  expect(queries.mock.calls.length).toBeGreaterThanOrEqual(samples.length);
  expect(queries.mock.calls.length).toBeLessThan(3 * samples.length);
});

test.each([1, 8])('Mlsl searches from just those starts at parallelism %i', async (parallelism) => {
  const starts = [];
  class Idle {
    // eslint-disable-next-line require-yield
    *search(start) {
      starts.push(start.point);
      return start;
    }
  }
  const samples = draw(12 * 64, 2, 1);
  class Listed {
    createSequence() {
      const points = samples.map(({ point }) => point);
      return (count) => points.splice(0, count);
    }
  }
  await minimize(rugged, {
    bounds: cube(2, -1, 1),
    seed: 1,
    parallelism,
    optimizer: {
      module: 'Mlsl',
      N: 64,
      gamma: 0.4,
      stopRule: 'none',
      maxNumberOfIterations: 12,
      subregions: 1,
      sampler: Listed,
      localOptimizer: Idle,
      clusterizer: { sigma: 1.5 },
    },
  });
  const expected = allPairs(samples, { size: 64, share: 0.4, sigma: 1.5 }).flat();
  expect(starts).toEqual(expected.map(({ point }) => point));
});
