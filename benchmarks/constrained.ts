// Published constrained problems with default settings: evaluations to a feasible point within 0.1 %.
import { CONSTRAINED_PROBLEMS, type ConstrainedProblem } from '@globalts/problems';
import { minimize, type Objective } from 'globalts';
import { median, printTable, seeds } from './support/report';

const [optimizer = 'Auto', count = '10'] = process.argv.slice(2);

/** `factor` scales the objective up and the constraints down. */
async function cells(
  { objective, bounds, inequalities, equalities, minimum }: ConstrainedProblem,
  factor: number,
) {
  const scaled = (by: number) => (given: Objective) => (x: number[]) => by * (given(x) as number);
  const problem = {
    bounds,
    inequalities: inequalities?.map(scaled(1 / factor)),
    equalities: equalities?.map(scaled(1 / factor)),
  };
  const costs = [];
  for (const seed of seeds(Number(count))) {
    const target = factor * (minimum + 1e-3 * Math.abs(minimum));
    const result = await minimize(scaled(factor)(objective), {
      ...problem,
      optimizer,
      seed,
      target,
      maxEvaluations: 30_000,
    });
    // A value well below the published one would mean that the constraints are not really met.
    if (
      result.stopReason === 'target' &&
      result.value > factor * (minimum - 1e-3 * Math.abs(minimum))
    )
      costs.push(result.evaluations);
  }
  return [`${costs.length}/${count}`, costs.length > 0 ? median(costs).toFixed(0) : '–'];
}

const rows = [];
for (const problem of CONSTRAINED_PROBLEMS) {
  rows.push([
    problem.name,
    problem.bounds.length,
    ...(await cells(problem, 1)),
    (await cells(problem, 1e9))[0],
    (await cells(problem, 1e-9))[0],
  ]);
}
printTable(
  ['problem', 'n', 'solved', 'median evaluations', 'f × 10⁹, g ÷ 10⁹', 'f ÷ 10⁹, g × 10⁹'],
  rows,
);
