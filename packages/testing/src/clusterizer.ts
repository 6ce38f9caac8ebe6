import { deepEqual, equal, ok } from 'node:assert/strict';
import { minimize } from '@globalts/api';
import { Random, type Clusters, type ModuleConfig, type Point, type Sample } from '@globalts/core';
import { toEvaluation } from '@globalts/core/runtime';
import { build, checksFrom, type Check } from './check';
import { sampleOf, scaledBox } from './driver';
import { cube, type Formula } from './objectives';

const SAMPLES = 200;

/** Two basins, the left one lower. */
const wells: Formula = ([x, ...rest]) =>
  (4 * x * x - 1) ** 2 + 0.1 * x + rest.reduce((sum, t) => sum + t * t, 0);

function draw(dimension: number, seed: number): Sample[] {
  const random = new Random(seed);
  return Array.from({ length: SAMPLES }, () =>
    sampleOf(wells, random.pointIn(scaledBox(dimension))),
  );
}

const bottomBelow = ({ point }: Sample) =>
  sampleOf(
    wells,
    point.map((x, i) => (i === 0 ? 0.5 * Math.sign(x) : 0)),
  );

const evaluate = (points: readonly Point[]) =>
  Promise.resolve(points.map((point) => toEvaluation(wells([...point]), point)));

/** Adds the samples, and plays the searches that the clusters ask for. */
async function startsAmong(samples: readonly Sample[], clusters: Clusters, drawn = SAMPLES) {
  clusters.addSamples(Object.freeze(samples), drawn);
  const starts: Sample[] = [];
  for (let start = clusters.takeUnclustered(); start; start = clusters.takeUnclustered()) {
    ok(!starts.includes(start), 'A sample was taken twice.');
    if ((await clusters.needsSearch?.(start, evaluate)) === false) continue;
    starts.push(start);
    clusters.addSearch(start, bottomBelow(start));
  }
  return starts;
}

export function clusterizerChecks(config: ModuleConfig): Check[] {
  const create = async (dimension = 2) =>
    (await build(config, 'Clusterizer')).createClusters(dimension);

  return checksFrom({
    async 'has nothing to take before it has samples'() {
      const clusters = await create();
      equal(clusters.takeUnclustered(), undefined);
      deepEqual(await startsAmong([], clusters, 0), []);
    },

    async 'hands out the samples that it was given, lowest first and each once'() {
      for (const dimension of [1, 2, 50]) {
        const samples = draw(dimension, 1);
        const clusters = await create(dimension);
        const starts = await startsAmong(samples, clusters);
        ok(
          starts.every((start) => samples.includes(start)),
          'It must return the very objects that it was given.',
        );
        const values = starts.map(({ value }) => value);
        equal(
          values[0],
          Math.min(...samples.map(({ value }) => value)),
          'The lowest sample must be taken first.',
        );
        deepEqual(
          values,
          values.toSorted((a, b) => a - b),
          'Samples must be taken lowest first.',
        );
        const later = await startsAmong(draw(dimension, 2), clusters, 2 * SAMPLES);
        ok(!later.some((start) => starts.includes(start)), 'A sample was taken twice.');
      }
    },

    async 'starts a search in each basin, and spares crowded samples one'() {
      const crowds = draw(2, 1).map(({ point: [x, y] }) =>
        sampleOf(wells, [0.5 * Math.sign(x) + x / 20, y / 20]),
      );
      const starts = await startsAmong(crowds, await create());
      equal(
        new Set(starts.map(({ point }) => Math.sign(point[0]))).size,
        2,
        'One of two basins got no search.',
      );
      ok(
        starts.length < SAMPLES / 2,
        `${starts.length} of ${SAMPLES} samples in two basins were taken.`,
      );
    },

    async 'tells a new minimum from a known one'() {
      const clusters = await create();
      const samples = draw(2, 1);
      clusters.addSamples(samples, SAMPLES);
      const start = clusters.takeUnclustered() ?? samples[0];
      const answers = [0.5, 0.5, -0.5].map((x) =>
        clusters.addSearch(start, sampleOf(wells, [x, 0])),
      );
      deepEqual(answers, [true, false, true]);
      ok(
        clusters.resolution > 0 && clusters.resolution < 1,
        `The resolution ${clusters.resolution} is not between 0 and 1.`,
      );
    },

    async 'keeps the clusters of two runs apart'() {
      const clusterizer = await build(config, 'Clusterizer');
      const [first, second] = [clusterizer.createClusters(2), clusterizer.createClusters(2)];
      deepEqual(
        await startsAmong(draw(2, 1), first),
        await startsAmong(draw(2, 1), second),
        'Equal samples gave other starts. Keep all state in what createClusters returns.',
      );
    },

    async 'leads Global to both minima of a double well'() {
      const optimizer = { module: 'Global', clusterizer: config };
      const { minima } = await minimize(wells, { bounds: cube(2, -1, 1), optimizer, seed: 1 });
      deepEqual(
        minima.map(({ x }) => x[0].toFixed(1)),
        ['-0.5', '0.5'],
      );
    },
  });
}
