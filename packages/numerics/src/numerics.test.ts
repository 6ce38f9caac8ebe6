import { Random } from '@globalts/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  apply,
  cholesky,
  eigen,
  inner,
  solveFactored,
  zeros,
  bisectJump,
  jacobianAt,
  Regression,
  singularValues,
} from '.';

const matrices = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 7 })).map(([seed, size]) => {
  const random = new Random(seed);
  const roots = zeros(size, size + 3).map((row) => row.map(() => random.normal()));
  return roots.map((a) => Float64Array.from(roots, (b) => inner(a, b)));
});
const near = (vector) => [...vector].map((entry) => expect.closeTo(entry, 7));

test('a factorised system is solved', () => {
  fc.assert(
    fc.property(matrices, (matrix) => {
      const factor = zeros(matrix.length);
      const right = matrix[0].map((_, i) => i + 1);
      expect(cholesky(matrix, factor)).toBe(true);
      expect([...apply(matrix, solveFactored(factor, right.slice()), right.slice())]).toEqual(
        near(right),
      );
    }),
  );
  expect(cholesky([Float64Array.of(1, 2), Float64Array.of(2, 1)], zeros(2))).toBe(false);
});

test('each eigenvector is only stretched', () => {
  fc.assert(
    fc.property(matrices, (matrix) => {
      const { values, vectors } = eigen(matrix, 1e-12);
      vectors.forEach((vector, k) => {
        expect([...apply(matrix, vector, vector.slice())]).toEqual(
          near(vector.map((entry) => entry * values[k])),
        );
        expect(inner(vector, vector)).toBeCloseTo(1, 9);
      });
    }),
  );
});

const tall = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 6 })).map(([seed, size]) => {
  const random = new Random(seed);
  return zeros(size, size + 5).map((column) => column.map(() => random.normal()));
});

test('singular vectors are eigenvectors of the Gram matrix, and a repeated column gives the value 0', () => {
  fc.assert(
    fc.property(tall, (columns) => {
      const gram = columns.map((a) => Float64Array.from(columns, (b) => inner(a, b)));
      const { values, vectors } = singularValues(columns);
      vectors.forEach((vector, k) =>
        expect([...apply(gram, vector, vector.slice())]).toEqual(
          near(vector.map((entry) => entry * values[k] ** 2)),
        ),
      );
      expect(Math.min(...singularValues([...columns, columns[0]]).values)).toBeLessThan(1e-12);
    }),
  );
});

test('the weighted residuals of a regression are orthogonal to its terms, however it is fed', () => {
  fc.assert(
    fc.property(tall, fc.nat(5), (columns, split) => {
      const rows = Array.from(columns[0], (_, k) =>
        Float64Array.from(columns, (column) => column[k]),
      );
      const [values, weights] = [rows.map((_, k) => Math.sin(k)), rows.map((_, k) => 1 + k)];
      const regression = new Regression(columns.length);
      for (const part of [[0, split], [split]])
        regression.add(rows.slice(...part), [values.slice(...part)], weights.slice(...part));
      const [{ coefficients, squares }] = regression.solve();
      const residuals = Float64Array.from(
        rows,
        (row, k) => weights[k] * (values[k] - inner(row, coefficients)),
      );
      expect(squares).toBeCloseTo(inner(residuals, residuals), 7);
      for (const column of columns)
        expect(
          inner(
            column.map((entry, k) => weights[k] * entry),
            residuals,
          ),
        ).toBeCloseTo(0, 7);
    }),
  );
  expect(new Regression(2).add([Float64Array.of(1, 0)], [[3]]).solve()).toEqual([]);
});

/** Runs a generator that takes `{ evaluate }` on a plain function. */
function carryOut(begin, objective) {
  const evaluationAt = (point) => ({ point, objective: objective(point) });
  const context = {
    // eslint-disable-next-line require-yield
    *evaluate(points) {
      return points.map(evaluationAt);
    },
  };
  return begin(context, evaluationAt).next().value;
}

test('a Jacobian tries the other side where a neighbour fails', () => {
  const read = ({ objective }) =>
    Number.isNaN(objective) ? undefined : Float64Array.of(objective);
  const sides = [[1e-3, -1e-3], [1e-3], []];
  expect(
    carryOut(
      (context, at) => jacobianAt(at([0, 0, 0]), read, sides, context),
      ([x, y, z]) => (x > 0 || y > 0 ? NaN : 3 * x + y + z),
    ),
  ).toEqual({
    columns: [3, 0, 0].map((slope) => Float64Array.of(slope)),
    offsets: [-1e-3, 0, 0],
    hasGaps: true,
  });
});

test('a jump is found from its near side', () => {
  fc.assert(
    fc.property(fc.double({ min: 0.01, max: 0.99, noNaN: true }), (edge) => {
      const sideOf = ({ objective }) => (objective > 0 ? 'beyond' : 'before');
      const { point } = carryOut(
        (context, at) => bisectJump(at([0]), [1], sideOf, context),
        ([x]) => Number(x > edge),
      );
      expect(edge - point[0]).toBeGreaterThanOrEqual(0);
      expect(edge - point[0]).toBeLessThan(1e-9);
    }),
  );
});
