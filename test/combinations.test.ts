import { join } from 'node:path';
import { minimize } from 'globalts';
import { expect, test } from 'vitest';
import customFunction from '../examples/custom-function/CustomFunction';
import { functions } from '../packages/problems/src';
import { folderWith, inRepository } from './support/files';

const CAMEL = {
  bounds: [
    [-3, 3],
    [-2, 2],
  ],
  seed: 1,
};
const pairs = ['Global', 'PGlobal', 'Mlsl', 'Glods', 'Ssa'].flatMap((global) =>
  ['Unirandi', 'NUnirandi', 'Rosenbrock', 'NelderMead'].map((local) => [global, local]),
);

test.each(pairs)(
  '%s with %s is assembled from XML, and finds both global minima',
  async (global, local) => {
    const folder = folderWith({
      'c.xml': `<Global class="${global}"><LocalOptimizer class="${local}"/></Global>`,
    });
    const { minima, localSearches } = await minimize(functions.sixHumpCamel, {
      ...CAMEL,
      optimizer: join(folder, 'c.xml'),
      maxEvaluations: 8000,
    });
    expect(localSearches).toBeGreaterThan(1);
    expect(minima.filter(({ value }) => value < -1.03162)).toHaveLength(2);
  },
);

test("the book's example of section 5.3 goes on to its limit, and so finds the minimum", async () => {
  const options = {
    bounds: [
      [0.1, 20],
      [-50, 50],
    ],
    maxEvaluations: 20_000,
  };
  for (let seed = 1; seed <= 40; seed++) {
    const optimizer = inRepository('configs/global-unirandi.xml');
    const { value, stopReason } = await minimize(customFunction, { ...options, optimizer, seed });
    expect([value, stopReason]).toEqual([expect.closeTo(0, 6), 'maxEvaluations']);
  }
});

test('with alpha = 1 each minimum is listed once', async () => {
  const optimizer = { module: 'Global', sampleReducingFactor: 1, clusterizer: { alpha: 1 } };
  const { minima } = await minimize(functions.sixHumpCamel, { ...CAMEL, optimizer });
  expect(minima).toHaveLength(6);
});

const sixDigits = (x) => Number(functions.sixHumpCamel(x).toPrecision(6));

test.each([
  ['exact values', functions.sixHumpCamel, false],
  ['six digits', sixDigits, false],
  ['six digits', sixDigits, true],
])('Ssa lists the six minima of the camel from %s (%#)', async (_, objective, settle) => {
  const optimizer = { module: 'Ssa', settle };
  const { minima } = await minimize(objective, { ...CAMEL, optimizer, maxEvaluations: 20_000 });
  expect(minima.map(({ value }) => value.toFixed(3)).join()).toBe(
    '-1.032,-1.032,-0.215,-0.215,2.104,2.104',
  );
});
