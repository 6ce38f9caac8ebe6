// How often the 95 % intervals of a fit hold the truth, and how its errors compare with those of
// SciPy's curve_fit and lmfit. The comparison needs both, under `python3` or PYTHON.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Random } from '@globalts/core';
import { minimize, type MinimizeOptions } from 'globalts';
import { listOf } from './scorecard/designs';
import { mean, printTable, seeds } from './support/report';

const SETS = Number(process.argv[2] ?? 200);
const COUNT = 40;
const { exp, sin } = Math;

interface Model {
  readonly at: (x: readonly number[], t: number) => number;
  readonly truth: readonly number[];
  readonly span: readonly [number, number];
  readonly noise: number;
}

/** fit-peers.py has the same. */
// prettier-ignore
const MODELS: Record<string, Model> = {
  decay: { at: ([a, k, c], t) => a * exp(-k * t) + c, truth: [8, 0.4, 1.5], span: [0, 10], noise: 0.05 },
  saturation: { at: ([top, half], t) => (top * t) / (half + t), truth: [3e-6, 2e-4], span: [2e-5, 1e-3], noise: 5e-8 },
  peak: { at: ([a, m, s, c], t) => a * exp(-(((t - m) / s) ** 2) / 2) + c, truth: [40, 520, 12, 5], span: [470, 570], noise: 1 },
  logistic: { at: ([top, k, m], t) => top / (1 + exp(-k * (t - m))), truth: [900, 0.3, 20], span: [0, 45], noise: 12 },
  ringing: { at: ([a, d, w], t) => a * exp(-d * t) * sin(w * t), truth: [2, 0.15, 1.3], span: [0.2, 14], noise: 0.04 },
};

interface Condition {
  readonly loss?: MinimizeOptions['loss'];
  readonly knowsErrors?: boolean;
  readonly outliers?: number;
  readonly digits?: number;
}

const CONDITIONS: Record<string, Condition> = {
  clean: {},
  'known errors': { knowsErrors: true },
  'three digits': { digits: 3 },
  'clean, huber': { loss: 'huber' },
  '10 % outliers, cauchy': { loss: 'cauchy', outliers: COUNT / 10 },
};

async function fitOf(
  { at: model, truth, span: [first, last], noise }: Model,
  condition: Condition,
  seed: number,
) {
  const { loss, knowsErrors, outliers = 0, digits } = condition;
  const random = new Random(seed, 7);
  const at = listOf(COUNT, (k) => first + ((last - first) * k) / (COUNT - 1));
  const measured = at.map((t) => model(truth, t) + noise * random.normal());
  for (let k = 0; k < outliers; k++)
    measured[random.integer(COUNT)] += noise * random.between(10, 40);
  const printed = (y: number) => (digits ? Number(y.toPrecision(digits)) : y);
  const { x, fit, warnings } = await minimize(
    (p) => ({ predicted: at.map((t) => printed(model(p, t))) }),
    {
      bounds: truth.map((value) => [0.8 * value, 1.4 * value]),
      data: { measured, errors: knowsErrors ? noise : undefined },
      maxEvaluations: 150 * truth.length,
      loss,
      seed,
    },
  );
  const { standardErrors: errors = [], degreesOfFreedom = NaN } = fit ?? {};
  const quantile = 1.96 + (knowsErrors ? 0 : 2.45 / degreesOfFreedom);
  const covered = mean(
    truth.map((value, i) => Number(Math.abs(x[i] - value) <= quantile * errors[i])),
  );
  return { at, measured, errors, covered, warnings };
}

const rows = [];
const clean = [];
for (const [label, condition] of Object.entries(CONDITIONS)) {
  const [cells, warned]: number[][] = [[], []];
  for (const [name, model] of Object.entries(MODELS)) {
    const fits = [];
    for (const seed of seeds(SETS)) fits.push(await fitOf(model, condition, seed));
    cells.push(mean(fits.map(({ covered }) => covered)));
    warned.push(mean(fits.map(({ warnings }) => Number(warnings.length > 0))));
    if (label === 'clean')
      clean.push(...fits.slice(0, 20).map((fit) => ({ ...fit, name, truth: model.truth })));
  }
  rows.push([label, ...[...cells, mean(warned)].map((share) => (100 * share).toFixed(1))]);
}
printTable(['covered, %', ...Object.keys(MODELS), 'runs with a warning, %'], rows);

const script = fileURLToPath(new URL('../support/fit-peers.py', import.meta.url));
const peers = spawnSync(process.env.PYTHON ?? 'python3', [script], {
  input: JSON.stringify(clean),
  encoding: 'utf8',
});
console.log(peers.status === 0 ? peers.stdout : `The comparison failed.\n${peers.stderr}`);
