import { describe, expect, test } from 'vitest';
import { bookProblem, functions } from '../packages/problems/src';
import { searchFrom } from './support/local-search';
import { bowl, cube, recorded } from './support/objectives';

const DIRECT_SEARCHES = [
  'Unirandi',
  'NUnirandi',
  'Rosenbrock',
  'NelderMead',
  'HookeJeeves',
  'Powell',
];

describe.each([...DIRECT_SEARCHES, 'Bfgs'])('%s', (module) => {
  test('converges on a bowl, whatever constant is added', async () => {
    for (const offset of [0, -3, 1e6]) {
      const result = await searchFrom([4, -3, 2, 0], module, (x) => bowl(x) + offset, cube(4));
      expect(result.stopReason).toBe('converged');
      expect(bowl(result.x)).toBeLessThan(1e-6);
    }
  });

  test('finds a minimum on an edge of the box from the opposite corner', async () => {
    const tilted = ([a, b, c]) => a + b + (c - 0.3 * a - 1) ** 2;
    const { x } = await searchFrom([5, 5, 5], module, tilted, cube(3));
    expect(x).toEqual([-5, -5, -0.5].map((t) => expect.closeTo(t, 2)));
  });

  test('RelativeConvergence trades evaluations for precision', async () => {
    const [coarse, fine] = await Promise.all(
      [1e-3, 1e-12].map((relativeConvergence) =>
        searchFrom([4, -3], { module, relativeConvergence }, bowl, cube(2)),
      ),
    );
    expect(coarse.evaluations).toBeLessThan(fine.evaluations);
    expect(fine.value).toBeLessThan(1e-18);
  });

  test('InitStepLength is the first step', async () => {
    const objective = recorded(bowl);
    await searchFrom([0, 0], { module, initStepLength: 0.03 }, objective, cube(2, -1, 1));
    // Bfgs takes a gradient first.
    const firstTrial = objective.calls[module === 'Bfgs' ? 3 : 1];
    expect(Math.hypot(...firstTrial.x)).toBeCloseTo(0.03, 12);
  });
});

test.each([
  'NUnirandi',
  'Rosenbrock',
  'NelderMead',
  'HookeJeeves',
  'Powell',
  'Bfgs',
  'TrustRegion',
  'CmaEs',
])('%s follows curved and rotated valleys', async (module) => {
  for (const name of ['Rosenbrock-5', 'Ellipsoid-rot-5']) {
    const { objective, bounds } = bookProblem(name);
    const result = await searchFrom([2, 2, 2, 2, 2], module, objective, bounds);
    expect(result.value).toBeLessThan(1e-7);
  }
});

test('pattern moves make NUnirandi several times cheaper than Unirandi in a valley', async () => {
  const [plain, patterned] = await Promise.all(
    ['Unirandi', 'NUnirandi'].map((module) =>
      searchFrom([3, 3, 3, 3, 3], module, functions.cigar, cube(5), { target: 1e-6 }),
    ),
  );
  expect(patterned.stopReason).toBe('target');
  expect(5 * patterned.evaluations).toBeLessThan(plain.evaluations);
});

test.each(['Unirandi', 'NUnirandi', 'HookeJeeves', 'Powell', 'Bfgs', 'TrustRegion', 'CmaEs'])(
  '%s slides along the rim of a failing region',
  async (module) => {
    const inBall = (x) => (Math.hypot(...x) > 3 ? NaN : x[0] + 2 * x[1] + 2 * x[2]);
    expect((await searchFrom([1, 1, -1], module, inBall, cube(3))).value).toBeCloseTo(-9, 3);
  },
);

test('DirectionRandomization UNIT_CUBE favours the diagonals', async () => {
  const diagonalShare = async (directionRandomization) => {
    const slopes = [];
    class Spy {
      // eslint-disable-next-line require-yield
      *searchLine(from, [a, b]) {
        slopes.push(Math.min(Math.abs(a / b), Math.abs(b / a)));
        return { ...from, value: slopes.length < 4000 ? from.value - 1 : from.value, step: 1 };
      }
    }
    await searchFrom(
      [0, 0],
      { module: 'Unirandi', directionRandomization, lineSearch: Spy },
      bowl,
      cube(2),
    );
    return slopes.filter((slope) => slope > Math.tan(Math.PI / 8)).length / slopes.length;
  };
  expect(await diagonalShare('NORMAL_DISTRIBUTION')).toBeCloseTo(0.5, 1);
  expect(await diagonalShare('unit_cube')).toBeCloseTo(1 - Math.tan(Math.PI / 8), 1);
});

test('NelderMead restarts a simplex that has collapsed on a face', async () => {
  // Long steps push every vertex onto the face x = 0, just short of the minimum.
  const objective = ([x, y]) => 100 * (x - 0.02) ** 2 + (y - 0.7) ** 2;
  for (const start of [
    [0.9, 0.1],
    [0.5, 0.9],
    [0.3, 0.2],
  ]) {
    const { value } = await searchFrom(
      start,
      { module: 'NelderMead', initStepLength: 0.5 },
      objective,
      cube(2, 0, 1),
    );
    expect(value).toBeLessThan(1e-10);
  }
});

describe.each(['Unirandi', 'NUnirandi', 'Rosenbrock', 'Powell'])('%s', (module) => {
  test.each(['Doubling', 'Brent'])('works with the line search %s', async (lineSearch) => {
    const { objective, bounds, minimum } = bookProblem('Hartman-3');
    const result = await searchFrom([0.3, 0.5, 0.7], { module, lineSearch }, objective, bounds);
    expect(result.stopReason).toBe('converged');
    expect(result.value - minimum).toBeLessThan(1e-6);
  });
});

test('conjugate directions make Powell several times cheaper than HookeJeeves', async () => {
  const { objective, bounds } = bookProblem('Ellipsoid-rot-5');
  const [pattern, conjugate] = await Promise.all(
    ['HookeJeeves', 'Powell'].map((module) =>
      searchFrom([2, 2, 2, 2, 2], module, objective, bounds, { target: 1e-8 }),
    ),
  );
  expect(conjugate.stopReason).toBe('target');
  expect(2 * conjugate.evaluations).toBeLessThan(pattern.evaluations);
});

test('HookeJeeves lengthens its pattern with every success', async () => {
  const objective = recorded(([x]) => -x);
  const config = { module: 'HookeJeeves', initStepLength: 1 / 32 };
  await searchFrom([0], config, objective, cube(1, -32, 32));
  expect(objective.calls.slice(1, 8).map(({ x }) => x[0])).toEqual([1, 2, 3, 5, 6, 9, 10]);
});
