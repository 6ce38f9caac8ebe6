// Small jobs of the kinds that trouble optimizers. Each minimum is worked out by hand.
import type { MinimizeOptions, Answer } from 'globalts';

type X = number[];
type Named = Record<string, number>;

const { abs, sqrt, log, exp, min, max, SQRT2 } = Math;
export const sum = (x: X, f: (v: number, i: number) => number = (v) => v) =>
  x.reduce((total, v, i) => total + f(v, i), 0);
export const listOf = <T>(n: number, f: (i: number) => T) =>
  Array.from({ length: n }, (_, i) => f(i));
export const cube = (n: number, low: number, high: number) => listOf(n, () => [low, high] as const);

const disc = ([x, y]: X) => x * x + y * y - 1;
const sixDigits = (f: (x: X) => number) => (x: X) => Number(f(x).toPrecision(6));
const bits = (n: number) =>
  Object.fromEntries(listOf(n, (i) => [`b${i}`, { min: 0, max: 1, integer: true }]));

type Design<Point> = [
  objective: (x: Point) => Answer,
  options: MinimizeOptions<Point>,
  minimum: number,
  slack: number,
];

const CONTINUOUS: Record<string, Design<X>> = {
  'a small budget': [
    ([x, y]) => (x - 3) ** 2 + (y - 3) ** 2,
    { bounds: cube(2, -4, 4), inequalities: [disc, ([x]) => x - 0.6], maxEvaluations: 40 },
    2.4 ** 2 + 2.2 ** 2,
    1e-4,
  ],
  'huge bounds around a start': [
    ([a, b, c]) => (a - 1e-3) ** 2 * 1e6 + (b - 250) ** 2 / 1e4 + (c + a * b) ** 2,
    { bounds: cube(3, -1e12, 1e12), start: [0.01, 100, 0], maxEvaluations: 1500 },
    0,
    1e-8,
  ],
  'infinite bounds and a constraint': [
    ([x, y]) => x + y,
    {
      bounds: cube(2, -Infinity, Infinity),
      start: [5, -3],
      inequalities: [disc],
      maxEvaluations: 300,
    },
    -SQRT2,
    1e-6,
  ],
  'bounds whose width overflows': [
    ([x, y]) => abs(x + 7) + (y - 2) ** 2,
    { bounds: cube(2, -1e308, 1e308), start: [0, 0], maxEvaluations: 1500 },
    0,
    1e-6,
  ],
  'a minimum far from the start': [
    ([x]) => (log(1 + abs(x - 3e6)) + 1) ** 2,
    { bounds: [[0, Infinity]], start: [1], maxEvaluations: 1000 },
    1,
    0.1,
  ],
  'shares on a simplex, and NaN beyond': [
    (w) => -sum([...w, 1 - sum(w)], (v, i) => (i + 1) * log(v)),
    { bounds: cube(11, 0, 1), inequalities: [(w) => sum(w) - 1], maxEvaluations: 2000 },
    -sum(listOf(12, (i) => (i + 1) * log((i + 1) / 78))),
    1e-4,
  ],
  'descending variables, and NaN out of order': [
    (x) => -sum([...x, 0], (v, i) => sqrt((x[i - 1] ?? 7) - v)),
    {
      bounds: cube(6, 0, 7),
      inequalities: listOf(5, (i) => (x) => x[i + 1] - x[i]),
      maxEvaluations: 1000,
    },
    -7,
    1e-5,
  ],
  'a surcharge above a threshold': [
    ([a, b, c]) => (a - 5) ** 2 + (b - 3) ** 2 + (c - 2) ** 2 + (a > 4 ? 6 : 0) + (b > 3.2 ? 2 : 0),
    { bounds: cube(3, 0, 10), equalities: [(x) => sum(x) - 10], maxEvaluations: 2500 },
    1 + 0.04 + 0.64,
    1e-3,
  ],
  'a discount above a threshold': [
    ([a, b, c]) => a * a + b * b + c * c - (a >= 5 ? 10 : 0),
    { bounds: cube(3, 0, 10), inequalities: [(x) => 9 - sum(x)], maxEvaluations: 2500 },
    23,
    1e-3,
  ],
  'an equality typed as two inequalities': [
    ([x, y]) => x + 4 * y,
    {
      bounds: cube(2, 0.1, 10),
      inequalities: [([x, y]) => x * y - 4, ([x, y]) => 1e3 * (4 - x * y)],
      maxEvaluations: 400,
    },
    8,
    1e-4,
  ],
  'redundant equalities': [
    (x) => sum(x, (v) => v * v),
    {
      bounds: cube(4, -5, 5),
      equalities: [
        ([a, b]) => a + b - 2,
        ([, , c, d]) => c + d - 4,
        (x) => sum(x) - 6,
        (x) => 2 * sum(x) - 12,
      ],
      maxEvaluations: 200,
    },
    10,
    1e-5,
  ],
  'many limits folded into one by max()': [
    (x) => sum(x, (v) => v * v),
    {
      bounds: cube(6, -9, 9),
      inequalities: [(x) => max(...x.map((v, i) => (i + 1) / 2 - v))],
      maxEvaluations: 3000,
    },
    91 / 4,
    1e-3,
  ],
  'a constraint that says yes or no': [
    ([x, y, z]) => x + y + z,
    {
      bounds: cube(3, -2, 2),
      inequalities: [(x) => Number(sum(x, (v) => v * v) > 1)],
      maxEvaluations: 3000,
    },
    -sqrt(3),
    1e-2,
  ],
  'outputs with six digits': [
    sixDigits(([x, y, z]) => 10 + (x - 2) ** 2 + (y - 2) ** 2 + (z - 0.5) ** 2),
    {
      bounds: cube(3, -3, 3),
      inequalities: [(x) => sixDigits(([a, b]) => a * a + b * b)(x) - 1],
      maxEvaluations: 600,
    },
    10 + (2 * SQRT2 - 1) ** 2,
    1e-3,
  ],
  'a simulator that fails in patches': [
    ([x, y]) => (Math.sin(40 * x) * Math.sin(37 * y) > 0.6 ? NaN : x + 2 * y),
    { bounds: cube(2, -2, 2), inequalities: [disc], maxEvaluations: 400 },
    -sqrt(5),
    1e-3,
  ],
  'a tiny feasible set': [
    (x) => sum(x),
    {
      bounds: cube(8, -10, 10),
      inequalities: [(x) => log(1 + sum(x, (v, i) => (v - i) ** 2)) - log(1 + 0.02)],
      maxEvaluations: 1000,
    },
    28 - 0.4,
    1e-4,
  ],
  'a fit with a constraint': [
    ([a, b]) => ({ residuals: listOf(9, (t) => a * exp(-t) + b - (3 * exp(-t) + 1)) }),
    { bounds: cube(2, -9, 9), inequalities: [([a]) => a - 2], maxEvaluations: 80 },
    sum(listOf(9, (t) => exp(-2 * t))) - sum(listOf(9, (t) => exp(-t))) ** 2 / 9,
    1e-7,
  ],
};

const DISCRETE: Record<string, Design<Named>> = {
  'two of each group of bits': [
    (x) => sum(Object.values(x), (v, i) => v * ((5 * i + 2) % 13)),
    {
      variables: bits(18),
      equalities: listOf(3, (g) => (x) => sum(Object.values(x).slice(6 * g, 6 * g + 6)) - 2),
      maxEvaluations: 2000,
    },
    1 + 2 + 0 + 3 + 2 + 4,
    0,
  ],
  'whole numbers beside continuous ones': [
    ({ count, width }) => count * (1 + width),
    {
      variables: { count: { min: 1, max: 40, integer: true }, width: { min: 0.1, max: 9 } },
      inequalities: [({ count, width }) => 30 - count * sqrt(width) * (1 - exp(-count / 9))],
      maxEvaluations: 500,
    },
    min(...listOf(35, (k) => (k + 6) * (1 + (30 / (k + 6) / (1 - exp(-(k + 6) / 9))) ** 2))),
    1e-4,
  ],
};

export const DESIGNS = { ...CONTINUOUS, ...DISCRETE };
