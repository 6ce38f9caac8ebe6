import { minimize } from 'globalts';
import { describe, expect, test } from 'vitest';
import { bowl, cube } from './support/objectives';

describe.each(['Global', 'PGlobal', 'Mlsl', 'Direct', 'Ssa'])('%s', (module) => {
  test.each([
    'Unirandi',
    'NUnirandi',
    'Rosenbrock',
    'NelderMead',
    'HookeJeeves',
    'Powell',
    'Bfgs',
    'TrustRegion',
    'CmaEs',
  ])('finds a minimum with %s', async (localOptimizer) => {
    const { minima } = await minimize(bowl, {
      bounds: cube(2),
      seed: 1,
      maxEvaluations: 3000,
      optimizer: { module, localOptimizer },
    });
    expect(minima[0].value).toBeLessThan(1e-10);
  });
});
