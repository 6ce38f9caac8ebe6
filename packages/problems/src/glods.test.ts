import { Random } from '@globalts/core';
import { expect, test } from 'vitest';
import { enumerateMinima, glodsProblems } from './glods';
import { uncountedGlodsProblems } from './glods-uncounted';

const enumerated = new Map();
function minimaOf(name) {
  const problem = glodsProblems.find((candidate) => candidate.name === name);
  if (!enumerated.has(name)) enumerated.set(name, enumerateMinima(problem));
  return enumerated.get(name).map((x) => ({ x, value: problem.objective(x) }));
}

test.each(glodsProblems)('$name has $minima local minima', ({ name, minima }) => {
  expect(minimaOf(name)).toHaveLength(minima);
});

// The numbers of global minima are those of Tables A.1 and A.2.
test.each([
  ['Aluffi-Pentini', -0.3523, 1],
  ['Becker-Lago', 0, 4],
  ['Branin', 0.3979, 3],
  ['Dekkers-Aarts', -24776.5183, 2],
  ['Hosaki', -2.3458, 1],
  ['McCormick', -1.9132, 1],
  ['Multi-Gaussian', -1.297, 1],
  ['Periodic', 0.9, 1],
  ['Shubert', -186.7309, 18],
  ['Six-hump camel', -1.0316, 2],
  ['Three-hump camel', 0, 1],
])('%s falls to %f at %i points', (name, lowest, count) => {
  const values = minimaOf(name).map(({ value }) => value);
  expect(Math.min(...values)).toBeCloseTo(lowest, 3);
  expect(values.filter((value) => value < lowest + 1e-3)).toHaveLength(count);
});

test("722 of Shubert's minima lie inside the box", () => {
  expect(minimaOf('Shubert').filter(({ x }) => x.every((t) => Math.abs(t) < 10))).toHaveLength(722);
});

// The published minima.
test.each([
  ['Cosine mixture-4', -0.4],
  ['Exponential-2', -1],
  ['Kowalik-4', 3.0748e-4],
  ['Neumaier 3-10', -210],
  ['Paviani-10', -45.7785],
  ['Schwefel-10', -4189.83],
  ['Sinusoidal-10', -3.5],
])('%s falls to %f', (name, lowest) => {
  const { minimum } = uncountedGlodsProblems.find((problem) => problem.name === name);
  expect(minimum / lowest).toBeCloseTo(1, 4);
});

test.each(uncountedGlodsProblems)('no point of $name is below its minimum', (problem) => {
  const { objective, bounds, minimizer, minimum } = problem;
  const random = new Random(1);
  const values = Array.from({ length: 300 }, (_, k) =>
    objective(
      bounds.map(
        ([min, max], i) => minimizer[i] + 0.98 ** k * (random.between(min, max) - minimizer[i]),
      ),
    ),
  );
  expect(objective(minimizer)).toBeCloseTo(minimum, 12);
  expect(Math.min(...values)).toBeGreaterThanOrEqual(minimum - 1e-9);
});
