// Auto on NIST's 27 sets for nonlinear regression. The first argument is a folder with their .dat
// files, as NIST publishes them; a second chooses sets by a pattern.
import { minimize } from 'globalts';
import { readNistSets } from './support/nist';
import { median, printTable, seeds } from './support/report';

const [folder = '.', only = ''] = process.argv.slice(2);

const rows = [];
for (const { name, objective, bounds, certified, secondStart, deviations } of readNistSets(
  folder,
)) {
  if (!new RegExp(only).test(name)) continue;
  const maxEvaluations = 5000 * bounds.length;
  const costs = [];
  for (const seed of seeds(10)) {
    const target = certified * (1 + 1e-6);
    const result = await minimize(objective, { bounds, seed, maxEvaluations, target });
    if (result.stopReason === 'target') costs.push(result.evaluations);
  }
  const unbounded = bounds.map(() => [-Infinity, Infinity]);
  const { fit } = await minimize(objective, { bounds: unbounded, start: secondStart, seed: 1 });
  // Two terms of one kind may have changed places.
  const misses = deviations.map((deviation) =>
    Math.min(...(fit?.standardErrors ?? []).map((error) => Math.abs(error / deviation - 1))),
  );
  const cells = [
    costs.length,
    median(costs),
    Math.max(...costs),
    (100 * Math.max(...misses)).toFixed(3),
  ];
  rows.push([name, bounds.length, ...cells]);
}
printTable(
  ['set', 'n', 'solved in 10 seeds', 'median evaluations', 'most', 'standard errors off, %'],
  rows,
);
