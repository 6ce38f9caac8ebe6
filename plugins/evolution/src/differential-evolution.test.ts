import { expect, test } from 'vitest';
import { searchFrom } from '../../../test/support/local-search';
import { bowl, cube } from '../../../test/support/objectives';

const search = (objective, racingShare, options) =>
  searchFrom(
    [4, 4, 4, 4],
    { module: 'DifferentialEvolution', racingShare, populationSize: 30 },
    objective,
    cube(4),
    options,
  );

test.each([1, 2, 3])(
  'a race begins anew, and then refines its best funnel, seed %i',
  async (seed) => {
    // Each orthant is a funnel with a depth of its own.
    const depthAt = (x) => x.reduce((sum, t, i) => sum + (t > 0 ? 0.02 * 2 ** i : 0), 0);
    const funnels = (x) => depthAt(x) + 3 * Math.hypot(...x.map((t) => Math.abs(t) - 2.5));
    const run = async (racingShare) => {
      const values = [];
      const result = await search((x) => values[values.push(funnels(x)) - 1], racingShare, {
        seed,
      });
      const means = values
        .slice(50)
        .map((_, k) => values.slice(k, k + 50).reduce((a, b) => a + b) / 50);
      const settled = means.findIndex((mean) => mean < 0.75 * means[0]);
      return { ...result, beginsAnew: means.slice(settled).some((mean) => mean > 0.9 * means[0]) };
    };
    expect(await run(0)).toMatchObject({ beginsAnew: false });
    const { beginsAnew, value, x } = await run(0.75);
    expect([beginsAnew, value]).toEqual([true, expect.closeTo(depthAt(x), 5)]);
  },
);

test('a population that follows a trend is not raced', async () => {
  const [alone, raced] = await Promise.all(
    [0, 0.75].map((share) => search(bowl, share, { target: 1e-6 })),
  );
  expect(raced.stopReason).toBe('target');
  expect(raced.evaluations).toBeLessThan(1.2 * alone.evaluations);
});
