// The constrained example of section 5.5, whose minimum is 0.475769, under each penalty.
import { minimize } from 'globalts';
import { outsideDisc } from '../examples/constrained/disc';
import customFunction from '../examples/custom-function/CustomFunction';
import { median, printTable, seeds } from './support/report';

const SEEDS = 100;

const setups = {
  "the book's": {
    localOptimizer: {
      module: 'Unirandi',
      maxFunctionEvaluations: 10_000,
      relativeConvergence: 1e-7,
    },
    clusterizer: { alpha: 0.2 },
  },
  default: {},
};

const rows = [];
for (const [name, setup] of Object.entries(setups)) {
  for (const penalty of ['BarrierPenalty', 'AdditivePenalty', 'QuadraticPenalty']) {
    const results = [];
    for (const seed of seeds(SEEDS)) {
      const optimizer = { module: 'Global', penalty, ...setup };
      results.push(
        await minimize(customFunction, {
          bounds: [
            [0.1, 11],
            [-2, 10],
          ],
          inequalities: [outsideDisc],
          optimizer,
          seed,
        }),
      );
    }
    const hits = results.filter(({ value, feasible }) => feasible && value.toFixed(4) === '0.4758');
    rows.push([
      name,
      penalty,
      median(results.map(({ value }) => value)).toFixed(6),
      hits.length,
      median(results.map(({ evaluations }) => evaluations)),
    ]);
  }
}
printTable(
  ['settings', 'penalty', 'median value', `0.4758 in ${SEEDS} seeds`, 'median evaluations'],
  rows,
);
