import { minimize } from 'globalts';
import { globalOptimizerChecks } from 'globalts/testing';
import { describe, expect, test } from 'vitest';
import { cube, rastrigin } from './objectives';

export function describeChecks(subject, checks) {
  describe(`${subject} conforms`, () => {
    for (const { name, run } of checks) test(name, run);
  });
}

/** The published checks, and one that only the built-in optimizers have to pass. */
export function describeGatePromises(subject, optimizer, options?) {
  describeChecks(subject, globalOptimizerChecks(optimizer, options));

  test.each([1, 2, 37, 250])(`${subject} spends a budget of %i on a target`, async (budget) => {
    for (const parallelism of [1, 5]) {
      const options = { bounds: cube(4), optimizer, seed: 1, parallelism, target: -1 };
      const result = await minimize(rastrigin, { ...options, maxEvaluations: budget });
      expect(result).toMatchObject({ evaluations: budget, stopReason: 'maxEvaluations' });
    }
  });
}
