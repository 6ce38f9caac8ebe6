import { dot, normalize, Random, vector } from '@globalts/core';
import type { TestProblem } from './problem';

/** A uniformly random orthogonal matrix, by Gram-Schmidt on normal rows. */
export function randomRotation(dimension: number, random: Random): number[][] {
  const rows: number[][] = [];
  while (rows.length < dimension) {
    const row = vector(dimension).map(() => random.normal());
    for (const earlier of rows) {
      const overlap = dot(row, earlier);
      for (let i = 0; i < dimension; i++) row[i] -= overlap * earlier[i];
    }
    normalize(row);
    rows.push(row);
  }
  return rows;
}

/** A copy with its minimizer moved to a random point in the inner 80 % of the same box. */
export function shifted(problem: TestProblem, seed: number): TestProblem {
  const random = new Random(seed, 1);
  const minimizer = problem.bounds.map(
    ([min, max]) => min + (max - min) * random.between(0.1, 0.9),
  );
  const offset = minimizer.map((coordinate, i) => problem.minimizer[i] - coordinate);
  const moved = vector(offset.length);
  const objective = (x: readonly number[]) => {
    for (let i = 0; i < moved.length; i++) moved[i] = x[i] + offset[i];
    return problem.objective(moved);
  };
  return { ...problem, objective, minimizer };
}

/** A copy that is turned about its minimizer. */
export function rotated(problem: TestProblem, seed: number): TestProblem {
  const center = problem.minimizer;
  const rotation = randomRotation(center.length, new Random(seed, 2));
  const relative = vector(center.length);
  const turned = vector(center.length);
  const objective = (x: readonly number[]) => {
    for (let i = 0; i < center.length; i++) relative[i] = x[i] - center[i];
    for (let i = 0; i < center.length; i++) turned[i] = center[i] + dot(rotation[i], relative);
    return problem.objective(turned);
  };
  return { ...problem, objective };
}
