// How evenly each sampler fills the box: the error with which its points average a smooth function.
import { minimize, slot, z, type Run, type Sampler } from 'globalts';
import { mean, printTable, seeds } from './support/report';

const POINTS = 1024;
const DIMENSIONS = [2, 10, 100];
const SAMPLERS = ['Uniform', 'Sobol', 'Halton', 'LatinHypercube', 'Centers'];

class SampleOnly {
  static readonly parameters = z.object({ sampler: slot('Sampler') });

  constructor(
    _: unknown,
    private readonly sampler: Sampler,
  ) {}

  async optimize(run: Run): Promise<void> {
    await run.evaluate(this.sampler.createSequence(run.dimension, run.random)(POINTS));
  }
}

/** Every factor has the mean 1 over [0, 1], and so has the product. */
async function errorOfMean(sampler: string, dimension: number, seed: number): Promise<number> {
  let sum = 0;
  const weight = 3 / Math.sqrt(dimension);
  const objective = (x: number[]) => {
    const value = x.reduce((product, t) => product * (1 + weight * (t * t - 1 / 3)), 1);
    sum += value;
    return value;
  };
  const bounds = Array.from({ length: dimension }, () => [0, 1] as const);
  await minimize(objective, { bounds, seed, optimizer: { module: SampleOnly, sampler } });
  return sum / POINTS - 1;
}

const rows = [];
for (const sampler of SAMPLERS) {
  const row = [sampler];
  for (const dimension of DIMENSIONS) {
    const squares = [];
    for (const seed of seeds(30)) squares.push((await errorOfMean(sampler, dimension, seed)) ** 2);
    row.push(Math.sqrt(mean(squares)).toFixed(4));
  }
  rows.push(row);
}
printTable(['sampler', ...DIMENSIONS.map((n) => `n = ${n}`)], rows);
