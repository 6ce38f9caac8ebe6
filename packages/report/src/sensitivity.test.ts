import { join } from 'node:path';
import fc from 'fast-check';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import { folderWith } from '../../../test/support/files';
import { cube } from '../../../test/support/objectives';
import { scanJournal } from '../../journal/src';
import { Digest } from './digest';
import { apartFrom, withError, withinRange } from './digits';
import { present } from './presentation';

async function estimates(objective, options) {
  const journal = join(folderWith(), 'run.jsonl');
  await minimize(objective, { seed: 1, journal, ...options });
  let digest;
  await scanJournal(journal, (entry, header) => (digest ??= new Digest(header)).add(entry));
  const { variables, explained } = present(digest, '').sensitivity;
  const inOrder = variables.toSorted((a, b) => a.variable - b.variable);
  return {
    explained,
    shares: inOrder.map(({ importance }) => importance),
    slices: inOrder.map(({ slice }) => slice),
  };
}

const expectNear = (shares, weights, slack) => {
  const total = weights.reduce((sum, weight) => sum + weight);
  shares.forEach((share, i) => expect(Math.abs(share - weights[i] / total)).toBeLessThan(slack));
};

test("the importances of Ishigami's function are its total Sobol indices", async () => {
  const ishigami = ([a, b, c]) => Math.sin(a) + 7 * Math.sin(b) ** 2 + 0.1 * c ** 4 * Math.sin(a);
  const { shares } = await estimates(ishigami, {
    bounds: cube(3, -Math.PI, Math.PI),
    maxEvaluations: 3000,
  });
  expectNear(shares, [0.5576, 0.4424, 0.2437], 0.06);
});

test.each([
  ['Auto', 150],
  ['Auto', 20_000],
  [{ module: 'Global', newSampleSize: 20, maxNumberOfIterations: 1 }, 3000],
])(
  'a bowl is judged rightly where %j crowds %i points at its bottom',
  async (optimizer, maxEvaluations) => {
    // The variance of w·x² grows with w².
    const bowl = ([a, b, c]) => 3 * (a - 1) ** 2 + 2 * (b - 1) ** 2 + (c - 1) ** 2 + 1e6;
    const { shares, slices } = await estimates(bowl, {
      bounds: cube(4),
      optimizer,
      maxEvaluations,
    });
    expectNear(shares, [9, 4, 1, 0], 0.08);
    for (const { x, value } of slices[1]) expect(Math.abs(value - bowl([1, x, 1]))).toBeLessThan(4);
  },
);

test('choices, a fixed variable and a highest value keep their places', async () => {
  const gains = { a: 0, b: 3, c: 1 };
  const { shares, slices } = await estimates(({ kind, size }) => gains[kind] + 0.1 * size, {
    variables: {
      fixed: { min: 1, max: 1 },
      kind: { choices: ['a', 'b', 'c'] },
      size: { min: 0, max: 1 },
    },
    ...{ maximize: true, maxEvaluations: 200 },
  });
  expect(shares[0]).toBeGreaterThan(0.99);
  expect(slices[0]).toEqual(
    [0.1, 3.1, 1.1].map((value, x) => ({ x, value: expect.closeTo(value, 1) })),
  );
});

test('pure noise is said to be unexplained', async () => {
  let calls = 0;
  const { explained } = await estimates(() => Math.sin(1e6 * (++calls) ** 2), {
    bounds: cube(3),
    maxEvaluations: 1000,
  });
  expect(explained).toBeLessThan(0.2);
});

test('numbers keep the digits that matter', () => {
  expect([
    withError(2.50314, 0.01234),
    withError(12345.6, 321),
    withError(3.14159e-9, 2e-12),
  ]).toEqual(['2.503 ± 0.012', '12350 ± 320', '3.1416e-9 ± 2e-12']);
  expect([withinRange(1e6 + 0.123456789, 1), withinRange(1.23456789e-12, 10)]).toEqual([
    '1000000.1234568',
    '1.2e-12',
  ]);
  fc.assert(
    fc.property(
      fc.double({ min: 1e-3, max: 1e3, noNaN: true }),
      fc.integer({ min: 1, max: 14 }),
      (limit, k) => {
        expect(Number(apartFrom(limit * (1 + 10 ** -k), [limit]))).not.toBe(limit);
      },
    ),
  );
});
