// Sums of squares from Moré, Garbow and Hillstrom, Testing Unconstrained Optimization Software, in
// boxes of our own, and common models fitted to data that they generate.
import { Random, type Bounds } from '@globalts/core';
import { sum, times } from './constrained/published';

export interface FitProblem {
  readonly name: string;
  readonly residuals: (x: readonly number[]) => number[];
  readonly bounds: Bounds;
  readonly minimum: number;
}

type Model = (b: readonly number[], t: number) => number;

const { atan, cos, exp, hypot, log, sin, sqrt, PI } = Math;
const each = (count: number, term: (i: number) => number) =>
  Array.from({ length: count }, (_, i) => term(i + 1));
const upTo = (...limits: number[]): Bounds => limits.map((limit) => [0, limit]);

const BARD = [
  0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.1, 4.39,
];
const KOWALIK = [
  0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246,
];
const KOWALIK_AT = [4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625];

function chebyquad(x: readonly number[]): number[] {
  return each(
    x.length,
    (i) =>
      sum(x.map((t) => cos(i * Math.acos(2 * t - 1)))) / x.length + (i % 2 ? 0 : 1 / (i * i - 1)),
  );
}

function watson(x: readonly number[]): number[] {
  const at = (t: number) =>
    sum(x.map((c, j) => j * c * t ** (j - 1))) - sum(x.map((c, j) => c * t ** j)) ** 2 - 1;
  return [...each(29, (i) => at(i / 29)), x[0], x[1] - x[0] ** 2 - 1];
}

const CLASSICS: readonly FitProblem[] = [
  {
    name: 'Rosenbrock',
    residuals: ([a, b]) => [10 * (b - a * a), 1 - a],
    bounds: times(2, [-5, 5]),
    minimum: 0,
  },
  {
    name: 'Freudenstein-Roth',
    residuals: ([a, b]) => [a - 13 + ((5 - b) * b - 2) * b, a - 29 + ((b + 1) * b - 14) * b],
    bounds: times(2, [-15, 15]),
    minimum: 0,
  },
  {
    name: 'Powell badly scaled',
    residuals: ([a, b]) => [1e4 * a * b - 1, exp(-a) + exp(-b) - 1.0001],
    bounds: upTo(1, 12),
    minimum: 0,
  },
  {
    name: 'Brown badly scaled',
    residuals: ([a, b]) => [a - 1e6, b - 2e-6, a * b - 2],
    bounds: upTo(3e6, 1),
    minimum: 0,
  },
  {
    name: 'Beale',
    residuals: ([a, b]) => [1.5, 2.25, 2.625].map((y, i) => y - a * (1 - b ** (i + 1))),
    bounds: times(2, [-4.5, 4.5]),
    minimum: 0,
  },
  {
    name: 'Jennrich-Sampson',
    residuals: ([a, b]) => each(10, (i) => 2 + 2 * i - exp(i * a) - exp(i * b)),
    bounds: times(2, [-1, 1]),
    minimum: 124.3621824,
  },
  {
    name: 'helical valley',
    residuals: ([a, b, c]) => [
      10 * (c - 10 * (atan(b / a) / (2 * PI) + (a < 0 ? 0.5 : 0))),
      10 * (hypot(a, b) - 1),
      c,
    ],
    bounds: times(3, [-5, 5]),
    minimum: 0,
  },
  {
    name: 'Bard',
    residuals: ([a, b, c]) =>
      each(15, (i) => BARD[i - 1] - a - i / ((16 - i) * b + Math.min(i, 16 - i) * c)),
    bounds: upTo(5, 10, 10),
    minimum: 8.214877307e-3,
  },
  {
    name: 'Gulf',
    residuals: ([a, b, c]) =>
      each(
        30,
        (i) => exp(-(Math.abs(25 + (-50 * log(i / 100)) ** (2 / 3) - b) ** c) / a) - i / 100,
      ),
    bounds: upTo(100, 40, 3),
    minimum: 0,
  },
  {
    name: 'Box',
    residuals: ([a, b, c]) =>
      each(10, (i) => exp((-i * a) / 10) - exp((-i * b) / 10) - c * (exp(-i / 10) - exp(-i))),
    bounds: [
      [0, 5],
      [6, 30],
      [0, 20],
    ],
    minimum: 0,
  },
  {
    name: 'Powell singular',
    residuals: ([a, b, c, d]) => [
      a + 10 * b,
      sqrt(5) * (c - d),
      (b - 2 * c) ** 2,
      sqrt(10) * (a - d) ** 2,
    ],
    bounds: times(4, [-4, 5]),
    minimum: 0,
  },
  {
    name: 'Wood',
    residuals: ([a, b, c, d]) => [
      10 * (b - a * a),
      1 - a,
      sqrt(90) * (d - c * c),
      1 - c,
      sqrt(10) * (b + d - 2),
      (b - d) / sqrt(10),
    ],
    bounds: times(4, [-10, 10]),
    minimum: 0,
  },
  {
    name: 'Kowalik-Osborne',
    residuals: ([a, b, c, d]) =>
      KOWALIK_AT.map((u, i) => KOWALIK[i] - (a * (u * u + u * b)) / (u * u + u * c + d)),
    bounds: upTo(5, 5, 5, 5),
    minimum: 3.075056038e-4,
  },
  {
    name: 'Brown-Dennis',
    residuals: ([a, b, c, d]) =>
      each(20, (i) => (a + (i / 5) * b - exp(i / 5)) ** 2 + (c + d * sin(i / 5) - cos(i / 5)) ** 2),
    bounds: times(4, [-25, 25]),
    minimum: 85822.20163,
  },
  {
    name: 'Biggs',
    residuals: ([a, b, c, d, e, f]) =>
      each(
        13,
        (i) =>
          c * exp((-i * a) / 10) -
          d * exp((-i * b) / 10) +
          f * exp((-i * e) / 10) -
          exp(-i / 10) +
          5 * exp(-i) -
          3 * exp(-0.4 * i),
      ),
    bounds: upTo(15, 15, 10, 10, 15, 10),
    minimum: 0,
  },
  { name: 'Watson', residuals: watson, bounds: times(6, [-5, 5]), minimum: 2.287670054e-3 },
  {
    name: 'penalty I',
    residuals: (x) => [...x.map((t) => sqrt(1e-5) * (t - 1)), sum(x.map((t) => t * t)) - 0.25],
    bounds: times(4, [-5, 5]),
    minimum: 2.249977501e-5,
  },
  {
    name: 'variably dimensioned',
    residuals: (x) => {
      const total = sum(x.map((t, j) => (j + 1) * (t - 1)));
      return [...x.map((t) => t - 1), total, total ** 2];
    },
    bounds: times(8, [-3, 3]),
    minimum: 0,
  },
  {
    name: 'trigonometric',
    residuals: (x) => x.map((t, i) => x.length - sum(x.map(cos)) + (i + 1) * (1 - cos(t)) - sin(t)),
    bounds: times(5, [0.02, 1]),
    minimum: 0,
  },
  {
    name: 'Brown almost linear',
    residuals: (x) => [
      ...x.slice(1).map((_, i) => x[i] + sum([...x]) - x.length - 1),
      x.reduce((a, b) => a * b) - 1,
    ],
    bounds: times(10, [-2, 3]),
    minimum: 0,
  },
  {
    name: 'Broyden tridiagonal',
    residuals: (x) => x.map((t, i) => (3 - 2 * t) * t - (x[i - 1] ?? 0) - 2 * (x[i + 1] ?? 0) + 1),
    bounds: times(10, [-3, 2]),
    minimum: 0,
  },
  { name: 'Chebyquad', residuals: chebyquad, bounds: times(7, [0, 1]), minimum: 0 },
];

/** Each has its box, its true parameters, and the end of the range of t. */
const MODELS: Record<string, readonly [Model, Bounds, readonly number[], number]> = {
  decay: [([a, k, c], t) => a * exp(-k * t) + c, upTo(100, 10, 50), [12, 0.4, 3], 10],
  'two decays': [
    ([a, k, b, l], t) => a * exp(-k * t) + b * exp(-l * t),
    upTo(20, 20, 20, 20),
    [5, 3, 2, 0.3],
    6,
  ],
  'Michaelis-Menten': [([v, k], t) => (v * t) / (k + t), upTo(1000, 100), [210, 0.07], 1.1],
  logistic: [([a, k, m], t) => a / (1 + exp(k * (m - t))), upTo(500, 5, 100), [72, 0.2, 38], 80],
  Hill: [
    ([low, high, k, n], t) => low + (high - low) / (1 + (k / t) ** n),
    upTo(50, 300, 100, 8),
    [5, 95, 6, 1.8],
    30,
  ],
  Gompertz: [([a, b, c], t) => a * exp(-b * exp(-c * t)), upTo(100, 50, 5), [20, 6, 0.35], 20],
  peak: [
    ([a, m, w, c], t) => a * exp(-(((t - m) / w) ** 2)) + c,
    upTo(50, 20, 10, 10),
    [8, 6.5, 1.5, 1],
    20,
  ],
  'two peaks': [
    ([a, m, w, b, n, v], t) => a * exp(-(((t - m) / w) ** 2)) + b / (1 + ((t - n) / v) ** 2),
    upTo(20, 20, 8, 20, 20, 8),
    [8, 6.5, 2, 4, 13, 1.2],
    20,
  ],
  'damped wave': [
    ([a, k, w, p], t) => a * exp(-k * t) * cos(w * t + p),
    [...upTo(10, 3, 6), [-PI, PI]],
    [3, 0.35, 2.1, 0.6],
    8,
  ],
  'power law': [([a, p, c], t) => a * t ** p + c, upTo(20, 5, 50), [1.7, 1.4, 6], 12],
  Arrhenius: [([a, e], t) => a * exp(-e / (300 + t)), upTo(1e6, 2e4), [4e4, 3500], 150],
  uptake: [
    ([dose, k, l], t) => dose * (exp(-l * t) - exp(-k * t)),
    upTo(100, 5, 1),
    [12, 0.6, 0.05],
    40,
  ],
  rational: [
    ([a, b, c, d, e], t) => (a + b * t + c * t * t) / (1 + d * t + e * t * t),
    upTo(10, 10, 10, 5, 5),
    [1.6, 0.4, 2.5, 0.3, 0.8],
    6,
  ],
  Weibull: [
    ([a, b, k, p], t) => a - b * exp(-((t / k) ** p)),
    upTo(300, 300, 200, 6),
    [70, 61, 48, 2.4],
    90,
  ],
};

/**
 * The noise is made orthogonal to the model's derivatives. The true parameters then remain the
 * best fit, and the minimum is known exactly.
 */
function generated(name: string, instance: number): FitProblem {
  const [model, bounds, usual, end] = MODELS[name];
  const random = new Random(instance, 3);
  const truth = usual.map((value) => value * random.between(0.8, 1.25));
  const curve = (b: readonly number[]) => each(40, (i) => model(b, (i * end) / 40));
  const clean = curve(truth);
  const basis: number[][] = [];
  const remainder = (vector: number[]) =>
    basis.reduce((rest, unit) => {
      const overlap = sum(rest.map((entry, i) => entry * unit[i]));
      return rest.map((entry, i) => entry - overlap * unit[i]);
    }, vector);
  truth.forEach((value, j) => {
    const [above, below] = [1 + 1e-5, 1 - 1e-5].map((factor) =>
      curve(truth.with(j, value * factor)),
    );
    const slope = remainder(above.map((y, i) => y - below[i]));
    basis.push(slope.map((entry) => entry / hypot(...slope)));
  });
  const spread = Math.max(...clean) - Math.min(...clean);
  const noise = remainder(clean.map(() => 0.01 * spread * random.normal()));
  const residuals = (b: readonly number[]) => curve(b).map((y, i) => y - clean[i] - noise[i]);
  return { name, residuals, bounds, minimum: hypot(...noise) ** 2 };
}

/** Each instance has other data, and a box that is up to twice as wide. */
export function fitProblems(instance: number): FitProblem[] {
  const random = new Random(instance, 4);
  const all = [...CLASSICS, ...Object.keys(MODELS).map((name) => generated(name, instance))];
  // A bound of 0 or 1 belongs to the model.
  const widened = (end: number) => (Math.abs(end) === 1 ? end : end * random.between(1, 2));
  return all.map((problem) => ({
    ...problem,
    bounds: problem.bounds.map(([min, max]) => [min < 0 ? widened(min) : min, widened(max)]),
  }));
}
