import { Random } from '@globalts/core';
import { expect, test } from 'vitest';
import { Model } from './model';

test('in a large problem, nearly parallel steps still give the Hessian of a local quadratic', () => {
  const [n, random] = [150, new Random(1)];
  const hessian = [
    [2, 5, 0, -1],
    [5, -3, 1, 0],
    [0, 1, 0, 4],
    [-1, 0, 4, 1],
  ];
  const model = new Model(n);
  const x = new Float64Array(n);
  for (let round = 0; round < 8; round++) {
    const step = x.map((_, i) => Math.cos(i) + 0.01 * random.normal());
    step.forEach((entry, i) => (x[i] += entry));
    const gradient = x.map((_, i) => hessian[i]?.reduce((sum, h, j) => sum + h * x[j], 1) ?? 0);
    const length = Math.hypot(...step);
    const move = { direction: step.map((entry) => entry / length), length };
    model.measure(0, gradient, Array(n).fill(1e-7), move);
  }
  const curvatures = model.hessian.curvatures(n);
  hessian.forEach((row, i) => expect(curvatures[i]).toBeCloseTo(row[i], 1));
});
