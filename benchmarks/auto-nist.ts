// Auto on six of NIST's Statistical Reference Datasets for nonlinear regression.
// The argument is a folder with their .dat files, as NIST publishes them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { median, printTable, seeds } from './support/report';

type Model = (b: number[], x: number) => number;

const { exp } = Math;
const saturation: Model = (b, x) => b[0] * (1 - exp(-b[1] * x));
const upTo = (...limits: number[]) => limits.map((limit) => [0, limit] as const);

const FITS: Record<string, [Model, (readonly [number, number])[]]> = {
  Misra1a: [saturation, upTo(1000, 0.01)],
  BoxBOD: [saturation, upTo(1000, 10)],
  Eckerle4: [
    (b, x) => (b[0] / b[1]) * exp(-0.5 * ((x - b[2]) / b[1]) ** 2),
    [...upTo(10, 50), [300, 600]],
  ],
  Rat43: [(b, x) => b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]), upTo(2000, 20, 5, 10)],
  MGH09: [(b, x) => (b[0] * (x * x + x * b[1])) / (x * x + x * b[2] + b[3]), upTo(50, 50, 50, 50)],
  Thurber: [
    (b, x) =>
      (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6]))),
    upTo(5000, 5000, 2000, 500, 5, 2, 1),
  ],
};

const rows = [];
for (const [name, [model, bounds]] of Object.entries(FITS)) {
  const text = readFileSync(join(process.argv[2] ?? '.', `${name}.dat`), 'utf8');
  const certified = Number(/Residual Sum of Squares:\s*(\S+)/.exec(text)?.[1]);
  const data = text
    .split(/Data:\s+y\s+x/)[1]
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
  const objective = (b: number[]) => data.reduce((sum, [y, x]) => sum + (y - model(b, x)) ** 2, 0);

  const costs = [];
  for (const seed of seeds(10)) {
    const result = await minimize(objective, {
      bounds,
      seed,
      maxEvaluations: 5000 * bounds.length,
      target: certified * (1 + 1e-6),
    });
    if (result.stopReason === 'target') costs.push(result.evaluations);
  }
  rows.push([name, bounds.length, costs.length, median(costs), Math.max(...costs)]);
}
printTable(['set', 'n', 'solved in 10 seeds', 'median evaluations', 'most'], rows);
