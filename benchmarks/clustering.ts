// The clustering test of Table 4.3: N/2 clusters of two samples, then N more samples to cluster.
import { byValue, Random, unitBox, type Sample } from '@globalts/core';
import { SingleLinkage } from '@globalts/global';
import { functions } from '@globalts/problems';
import { median, printTable, secondsFor, seeds } from './support/report';

const DIMENSION = 5;
const BOOK_MILLISECONDS = new Map([
  [1000, 132.5],
  [10_000, 11_351.5],
  [100_000, 1_996_087.9],
]);

async function millisecondsToCluster(
  count: number,
  seed: number,
  norm: 'max' | 'euclidean',
): Promise<number> {
  const random = new Random(seed);
  const draw = (): Sample => {
    const point = random.pointIn(unitBox(DIMENSION));
    return { point, value: functions.rastrigin(point.map((coordinate) => 5 * coordinate)) };
  };
  const clusters = new SingleLinkage({ alpha: 0.01, norm }).createClusters(DIMENSION);
  clusters.addSamples(Array.from({ length: count }, draw), count);
  const taken = Array.from({ length: count }, () => clusters.takeUnclustered() ?? draw());
  while (taken.length > 0) {
    const [start, end] = [0, 1]
      .map(() => {
        const last = taken.length - 1;
        const chosen = random.integer(taken.length);
        [taken[chosen], taken[last]] = [taken[last], taken[chosen]];
        return taken.splice(last)[0];
      })
      .sort(byValue)
      .reverse();
    clusters.addSearch(start, end);
  }
  const samples = Array.from({ length: count }, draw);
  return 1000 * (await secondsFor(() => clusters.addSamples(samples, 2 * count)));
}

const rows = new Map([...BOOK_MILLISECONDS.keys()].map((count) => [count, [[], []] as number[][]]));
for (const seed of seeds(7)) {
  for (const [count, [max, euclidean]] of rows) {
    max.push(await millisecondsToCluster(count, seed, 'max'));
    euclidean.push(await millisecondsToCluster(count, seed, 'euclidean'));
  }
}
const table = [...rows].map(([count, times]) => [
  count,
  ...times.map(median),
  BOOK_MILLISECONDS.get(count) ?? NaN,
]);
printTable(
  ['samples', 'max-norm, ms', '2-norm, ms', 'book, ms'],
  [
    ...table.map(([count, ...times]) => [count, ...times.map((time) => time.toFixed(1))]),
    [
      'last ÷ middle',
      ...[1, 2, 3].map((column) => (table[2][column] / table[1][column]).toFixed(1)),
    ],
  ],
);
