// Further engineering designs, and further problems of the CEC 2006 suite (Liang et al.).
import type { Objective } from '@globalts/core';
import { sum, times, type ConstrainedProblem } from './published';

const { exp, hypot, sqrt, SQRT2 } = Math;

const HEXAGON_SIDES = [
  [0, 4],
  [0, 6],
  [2, 4],
  [2, 6],
];

export const DESIGNS: readonly ConstrainedProblem[] = [
  {
    name: 'three-bar truss',
    bounds: times(2, [0, 1]),
    loose: 'upper',
    objective: ([a, b]) => 100 * (2 * SQRT2 * a + b),
    inequalities: [
      ([a, b]) => (2 * (SQRT2 * a + b)) / (SQRT2 * a * a + 2 * a * b) - 2,
      ([a, b]) => (2 * b) / (SQRT2 * a * a + 2 * a * b) - 2,
      ([a, b]) => 2 / (a + SQRT2 * b) - 2,
    ],
    minimum: 263.8958434,
  },
  {
    name: 'speed reducer',
    bounds: [
      [2.6, 3.6],
      [0.7, 0.8],
      [17, 28],
      [7.3, 8.3],
      [7.3, 8.3],
      [2.9, 3.9],
      [5, 5.5],
    ],
    objective: ([b, m, z, k, l, d, e]) =>
      0.7854 * b * m * m * (3.3333 * z * z + 14.9334 * z - 43.0934) -
      1.508 * b * (d * d + e * e) +
      7.4777 * (d ** 3 + e ** 3) +
      0.7854 * (k * d * d + l * e * e),
    inequalities: [
      ([b, m, z]) => 27 / (b * m * m * z) - 1,
      ([b, m, z]) => 397.5 / (b * m * m * z * z) - 1,
      ([, m, z, k, , d]) => (1.93 * k ** 3) / (m * z * d ** 4) - 1,
      ([, m, z, , l, , e]) => (1.93 * l ** 3) / (m * z * e ** 4) - 1,
      ([, m, z, k, , d]) => sqrt(((745 * k) / (m * z)) ** 2 + 16.9e6) / (110 * d ** 3) - 1,
      ([, m, z, , l, , e]) => sqrt(((745 * l) / (m * z)) ** 2 + 157.5e6) / (85 * e ** 3) - 1,
      ([, m, z]) => (m * z) / 40 - 1,
      ([b, m]) => (5 * m) / b - 1,
      ([b, m]) => b / (12 * m) - 1,
      ([, , , k, , d]) => (1.5 * d + 1.9) / k - 1,
      ([, , , , l, , e]) => (1.1 * e + 1.9) / l - 1,
    ],
    minimum: 2994.471066,
  },
  {
    name: 'cantilever',
    bounds: times(5, [0.01, 100]),
    loose: 'upper',
    objective: (x) => 0.0624 * sum(x),
    inequalities: [(x) => sum([61, 37, 19, 7, 1].map((load, i) => load / x[i] ** 3)) - 1],
    minimum: 1.33995636,
  },
  {
    name: 'tubular column',
    bounds: [
      [2, 14],
      [0.2, 0.8],
    ],
    loose: 'upper',
    objective: ([d, t]) => 9.82 * d * t + 2 * d,
    inequalities: [
      ([d, t]) => 2500 / (Math.PI * d * t * 500) - 1,
      ([d, t]) => (8 * 2500 * 250 ** 2) / (Math.PI ** 3 * 0.85e6 * d * t * (d * d + t * t)) - 1,
    ],
    minimum: 26.53132788,
  },
  {
    name: 'I-beam',
    bounds: [
      [10, 80],
      [10, 50],
      [0.9, 5],
      [0.9, 5],
    ],
    objective: ([h, b, w, f]) =>
      5000 / ((w * (h - 2 * f) ** 3) / 12 + (b * f ** 3) / 6 + 2 * b * f * ((h - f) / 2) ** 2),
    inequalities: [
      ([h, b, w, f]) => 2 * b * f + w * (h - 2 * f) - 300,
      ([h, b, w, f]) =>
        (180_000 * h) / (w * (h - 2 * f) ** 3 + 2 * b * f * (4 * f * f + 3 * h * (h - 2 * f))) +
        (15_000 * b) / ((h - 2 * f) * w ** 3 + 2 * f * b ** 3) -
        6,
    ],
    minimum: 0.0130741189,
  },
  {
    name: 'g03',
    bounds: times(10, [0, 1]),
    loose: 'upper',
    objective: (x) => -x.reduce((product, t) => product * sqrt(10) * t, 1),
    equalities: [(x) => sum(x.map((t) => t * t)) - 1],
    minimum: -1,
  },
  {
    name: 'g12',
    bounds: times(3, [0, 10]),
    loose: 'upper',
    objective: (x) => sum(x.map((t) => (t - 5) ** 2)) / 100 - 1,
    inequalities: [
      (x) => sum(x.map((t) => (t - Math.min(Math.max(Math.round(t), 1), 9)) ** 2)) - 0.0625,
    ],
    minimum: -1,
  },
  {
    name: 'g18',
    bounds: [...times(8, [-10, 10]), [0, 20]],
    loose: 'upper',
    objective: ([a, b, c, d, e, f, g, h, i]) =>
      -0.5 * (a * d - b * c + c * i - e * i + e * h - f * g),
    inequalities: [
      ...[2, 4].map(
        (k): Objective =>
          (x) =>
            x[k] ** 2 + x[k + 1] ** 2 - 1,
      ),
      ...[0, 6].map(
        (k): Objective =>
          (x) =>
            x[k] ** 2 + (x[k + 1] - x[8]) ** 2 - 1,
      ),
      ...HEXAGON_SIDES.map(
        ([j, k]): Objective =>
          (x) =>
            (x[j] - x[k]) ** 2 + (x[j + 1] - x[k + 1]) ** 2 - 1,
      ),
      (x) => x[8] ** 2 - 1,
      ([a, b, c, d]) => b * c - a * d,
      (x) => -x[2] * x[8],
      (x) => x[4] * x[8],
      (x) => x[5] * x[6] - x[4] * x[7],
    ],
    minimum: -sqrt(3) / 2,
  },
  {
    name: 'g23',
    bounds: [
      [0, 300],
      [0, 300],
      [0, 100],
      [0, 200],
      [0, 100],
      [0, 300],
      [0, 100],
      [0, 200],
      [0.01, 0.03],
    ],
    objective: (x) => 6 * x[0] + 16 * x[1] + 10 * (x[5] + x[6]) - 9 * x[4] - 15 * x[7],
    inequalities: [
      (x) => x[8] * x[2] + 0.02 * x[5] - 0.025 * x[4],
      (x) => x[8] * x[3] + 0.02 * x[6] - 0.015 * x[7],
    ],
    equalities: [
      (x) => x[0] + x[1] - x[2] - x[3],
      (x) => 0.03 * x[0] + 0.01 * x[1] - x[8] * (x[2] + x[3]),
      (x) => x[2] + x[5] - x[4],
      (x) => x[3] + x[6] - x[7],
    ],
    minimum: -400,
  },
  {
    name: 'g24',
    bounds: [
      [0, 3],
      [0, 4],
    ],
    objective: ([a, b]) => -a - b,
    inequalities: [
      ([a, b]) => b - 2 * a ** 4 + 8 * a ** 3 - 8 * a * a - 2,
      ([a, b]) => b - 4 * a ** 4 + 32 * a ** 3 - 88 * a * a + 96 * a - 36,
    ],
    minimum: -5.50801327,
  },
  {
    name: 'reactor network',
    bounds: [...times(4, [0, 1]), ...times(2, [1e-5, 16])],
    objective: ([, , , d]) => -d,
    inequalities: [([, , , , v, w]) => sqrt(v) + sqrt(w) - 4],
    equalities: [
      ([a, , , , v]) => a + 0.09755988 * a * v - 1,
      ([a, b, , , , w]) => b - a + 0.99 * 0.09755988 * b * w,
      ([a, , c, , v]) => c + a + 0.0391908 * c * v - 1,
      ([a, b, c, d, , w]) => d - c + b - a + 0.9 * 0.0391908 * d * w,
    ],
    minimum: -0.38881143,
  },
  {
    // The point of a ball that is nearest to a point outside, in a metric that is not separable.
    name: 'ball',
    bounds: times(12, [-3, 3]),
    loose: 'both',
    objective: (x) => exp(hypot(...x.map((t) => t - 1)) / 2),
    inequalities: [(x) => hypot(...x) - 1],
    minimum: exp((sqrt(12) - 1) / 2),
  },
];
