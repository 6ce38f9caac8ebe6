// The share of the global minima that an optimizer lists on the official CEC 2013 niching problems.
// The arguments: a folder with the competition's data files, the optimizer, and the first and last seed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nichingProblems, peakRatio } from '@globalts/problems';
import { minimize } from 'globalts';
import { mean, printTable, seeds } from './support/report';

const [folder = '.', optimizer = 'Niching', first = '1', last = '10'] = process.argv.slice(2);

const rowsOf = (name: string) =>
  readFileSync(join(folder, name), 'utf8')
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => line.split(/\s+/).map(Number));

const problems = nichingProblems((number, n) => {
  const centers = rowsOf('optima.dat').map((row) => row.slice(0, n));
  const rows = number > 2 ? rowsOf(`CF${number}_M_D${n}.dat`) : [];
  return { centers, rotations: centers.map((_, k) => rows.slice(k * n, (k + 1) * n)) };
});

const rows = [];
for (const problem of problems) {
  const { name, objective, bounds, budget: maxEvaluations } = problem;
  const ratios = [];
  for (const seed of seeds(Number(last) - Number(first) + 1, Number(first))) {
    const { minima } = await minimize(objective, { bounds, optimizer, seed, maxEvaluations });
    ratios.push(
      peakRatio(
        problem,
        minima.map(({ x }) => x),
      ),
    );
  }
  rows.push({ name, n: bounds.length, ratio: mean(ratios) });
}
printTable(
  ['problem', 'n', optimizer],
  [
    ...rows.map(({ name, n, ratio }) => [name, n, ratio.toFixed(3)]),
    ['all', '', mean(rows.map(({ ratio }) => ratio)).toFixed(4)],
  ],
);
