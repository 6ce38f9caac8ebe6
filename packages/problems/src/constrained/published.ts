// Engineering designs as Coello Coello collects them, and problems of the CEC 2006 suite (Liang et al.).
import type { Bounds, Constraints, Objective } from '@globalts/core';

export interface ConstrainedProblem extends Constraints {
  readonly name: string;
  readonly objective: Objective;
  readonly bounds: Bounds;
  /** The best published value. */
  readonly minimum: number;
  /** The ends of the box that can be moved outward without changing the minimum. */
  readonly loose?: 'upper' | 'both';
  /** What a height above the minimum is measured in. */
  readonly unit?: number;
}

const { exp, sin, sqrt, PI } = Math;
export const times = (count: number, range: Bounds[number]) =>
  Array.from({ length: count }, () => range);
export const sum = (terms: number[]) => terms.reduce((total, term) => total + term, 0);

const [LOAD, LENGTH, YOUNG, SHEAR] = [6000, 14, 30e6, 12e6];

function weldStress([h, l, t]: number[]): number {
  const radius = sqrt(l ** 2 / 4 + ((h + t) / 2) ** 2);
  const inertia = 2 * Math.SQRT2 * h * l * (l ** 2 / 12 + ((h + t) / 2) ** 2);
  const [direct, twisting] = [
    LOAD / (Math.SQRT2 * h * l),
    (LOAD * (LENGTH + l / 2) * radius) / inertia,
  ];
  return sqrt(direct ** 2 + (direct * twisting * l) / radius + twisting ** 2);
}

/** Both ends of a range as inequalities. */
export function within(
  lower: number,
  upper: number,
  quantity: (x: number[]) => number,
): Objective[] {
  return [(x) => lower - quantity(x), (x) => quantity(x) - upper];
}

export const CONSTRAINED_PROBLEMS: readonly ConstrainedProblem[] = [
  {
    name: 'welded beam',
    objective: ([h, l, t, b]) => 1.10471 * h * h * l + 0.04811 * t * b * (LENGTH + l),
    bounds: [
      [0.1, 2],
      [0.1, 10],
      [0.1, 10],
      [0.1, 2],
    ],
    inequalities: [
      (x) => weldStress(x) - 13_600,
      ([, , t, b]) => (6 * LOAD * LENGTH) / (b * t * t) - 30_000,
      ([h, , , b]) => h - b,
      ([h, l, t, b]) => 0.10471 * h * h + 0.04811 * t * b * (LENGTH + l) - 5,
      ([h]) => 0.125 - h,
      ([, , t, b]) => (4 * LOAD * LENGTH ** 3) / (YOUNG * t ** 3 * b) - 0.25,
      ([, , t, b]) =>
        LOAD -
        ((4.013 * YOUNG * t * b ** 3) / (6 * LENGTH ** 2)) *
          (1 - (t / (2 * LENGTH)) * sqrt(YOUNG / (4 * SHEAR))),
    ],
    minimum: 1.724852,
  },
  {
    name: 'pressure vessel',
    objective: ([shell, head, r, l]) =>
      0.6224 * shell * r * l +
      1.7781 * head * r * r +
      3.1661 * shell * shell * l +
      19.84 * shell * shell * r,
    bounds: [
      [0.0625, 6.1875],
      [0.0625, 6.1875],
      [10, 200],
      [10, 200],
    ],
    inequalities: [
      ([shell, , r]) => 0.0193 * r - shell,
      ([, head, r]) => 0.00954 * r - head,
      ([, , r, l]) => 1_296_000 - PI * r * r * l - (4 / 3) * PI * r ** 3,
    ],
    minimum: 5885.3328,
  },
  {
    name: 'spring',
    objective: ([wire, coil, turns]) => (turns + 2) * coil * wire * wire,
    bounds: [
      [0.05, 2],
      [0.25, 1.3],
      [2, 15],
    ],
    inequalities: [
      ([wire, coil, turns]) => 1 - (coil ** 3 * turns) / (71_785 * wire ** 4),
      ([wire, coil]) =>
        (4 * coil * coil - wire * coil) / (12_566 * (coil * wire ** 3 - wire ** 4)) +
        1 / (5108 * wire * wire) -
        1,
      ([wire, coil, turns]) => 1 - (140.45 * wire) / (coil * coil * turns),
      ([wire, coil]) => (wire + coil) / 1.5 - 1,
    ],
    minimum: 0.012665233,
  },
  {
    name: 'g01',
    objective: (x) => 5 * sum(x.slice(0, 4).map((t) => t - t * t)) - sum(x.slice(4)),
    bounds: [...times(9, [0, 1]), ...times(3, [0, 100]), [0, 1]],
    inequalities: [
      ...[
        [0, 1],
        [0, 2],
        [1, 2],
      ].map(
        ([i, k]): Objective =>
          (x) =>
            2 * x[i] + 2 * x[k] + x[9 + i] + x[9 + k] - 10,
      ),
      ...[0, 1, 2].map(
        (i): Objective =>
          (x) =>
            x[9 + i] - 8 * x[i],
      ),
      ...[0, 1, 2].map(
        (i): Objective =>
          (x) =>
            x[9 + i] - 2 * x[3 + 2 * i] - x[4 + 2 * i],
      ),
    ],
    minimum: -15,
  },
  {
    name: 'g04',
    objective: ([a, , c, , e]) =>
      5.3578547 * c * c + 0.8356891 * a * e + 37.293239 * a - 40_792.141,
    bounds: [[78, 102], [33, 45], ...times(3, [27, 45])],
    inequalities: [
      ...within(
        0,
        92,
        ([a, b, c, d, e]) => 85.334407 + 0.0056858 * b * e + 0.0006262 * a * d - 0.0022053 * c * e,
      ),
      ...within(
        90,
        110,
        ([a, b, c, , e]) => 80.51249 + 0.0071317 * b * e + 0.0029955 * a * b + 0.0021813 * c * c,
      ),
      ...within(
        20,
        25,
        ([a, , c, d, e]) => 9.300961 + 0.0047026 * c * e + 0.0012547 * a * c + 0.0019085 * c * d,
      ),
    ],
    minimum: -30_665.5387,
  },
  {
    name: 'g05',
    objective: ([a, b]) => 3 * a + 1e-6 * a ** 3 + 2 * b + (2e-6 / 3) * b ** 3,
    bounds: [...times(2, [0, 1200]), ...times(2, [-0.55, 0.55])],
    inequalities: within(-0.55, 0.55, ([, , c, d]) => c - d),
    equalities: [
      ([a, , c, d]) => 1000 * (sin(-c - 0.25) + sin(-d - 0.25)) + 894.8 - a,
      ([, b, c, d]) => 1000 * (sin(c - 0.25) + sin(c - d - 0.25)) + 894.8 - b,
      ([, , c, d]) => 1000 * (sin(d - 0.25) + sin(d - c - 0.25)) + 1294.8,
    ],
    minimum: 5126.4981,
  },
  {
    name: 'g06',
    objective: ([a, b]) => (a - 10) ** 3 + (b - 20) ** 3,
    bounds: [
      [13, 100],
      [0, 100],
    ],
    inequalities: [
      ([a, b]) => 100 - (a - 5) ** 2 - (b - 5) ** 2,
      ([a, b]) => (a - 6) ** 2 + (b - 5) ** 2 - 82.81,
    ],
    minimum: -6961.81388,
  },
  {
    name: 'g07',
    objective: ([a, b, c, d, e, f, g, h, i, j]) =>
      a * a +
      b * b +
      a * b -
      14 * a -
      16 * b +
      sum([
        (c - 10) ** 2,
        4 * (d - 5) ** 2,
        (e - 3) ** 2,
        2 * (f - 1) ** 2,
        5 * g * g,
        7 * (h - 11) ** 2,
        2 * (i - 10) ** 2,
        (j - 7) ** 2,
        45,
      ]),
    bounds: times(10, [-10, 10]),
    inequalities: [
      (x) => 4 * x[0] + 5 * x[1] - 3 * x[6] + 9 * x[7] - 105,
      (x) => 10 * x[0] - 8 * x[1] - 17 * x[6] + 2 * x[7],
      (x) => -8 * x[0] + 2 * x[1] + 5 * x[8] - 2 * x[9] - 12,
      ([a, b, c, d]) => 3 * (a - 2) ** 2 + 4 * (b - 3) ** 2 + 2 * c * c - 7 * d - 120,
      ([a, b, c, d]) => 5 * a * a + 8 * b + (c - 6) ** 2 - 2 * d - 40,
      ([a, b, , , e, f]) => a * a + 2 * (b - 2) ** 2 - 2 * a * b + 14 * e - 6 * f,
      ([a, b, , , e, f]) => 0.5 * (a - 8) ** 2 + 2 * (b - 4) ** 2 + 3 * e * e - f - 30,
      (x) => -3 * x[0] + 6 * x[1] + 12 * (x[8] - 8) ** 2 - 7 * x[9],
    ],
    minimum: 24.3062091,
  },
  {
    name: 'g08',
    objective: ([a, b]) => -(sin(2 * PI * a) ** 3 * sin(2 * PI * b)) / (a ** 3 * (a + b)),
    bounds: times(2, [0, 10]),
    inequalities: [([a, b]) => a * a - b + 1, ([a, b]) => 1 - a + (b - 4) ** 2],
    minimum: -0.09582504,
  },
  {
    name: 'g09',
    objective: ([a, b, c, d, e, f, g]) =>
      (a - 10) ** 2 +
      5 * (b - 12) ** 2 +
      c ** 4 +
      3 * (d - 11) ** 2 +
      10 * e ** 6 +
      7 * f * f +
      g ** 4 -
      4 * f * g -
      10 * f -
      8 * g,
    bounds: times(7, [-10, 10]),
    inequalities: [
      ([a, b, c, d, e]) => 2 * a * a + 3 * b ** 4 + c + 4 * d * d + 5 * e - 127,
      ([a, b, c, d, e]) => 7 * a + 3 * b + 10 * c * c + d - e - 282,
      ([a, b, , , , f, g]) => 23 * a + b * b + 6 * f * f - 8 * g - 196,
      ([a, b, c, , , f, g]) => 4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
    ],
    minimum: 680.630057,
  },
  {
    name: 'g10',
    objective: ([a, b, c]) => a + b + c,
    bounds: [[100, 10_000], ...times(2, [1000, 10_000]), ...times(5, [10, 1000])],
    inequalities: [
      (x) => 0.0025 * (x[3] + x[5]) - 1,
      (x) => 0.0025 * (x[4] + x[6] - x[3]) - 1,
      (x) => 0.01 * (x[7] - x[4]) - 1,
      (x) => 833.33252 * x[3] + 100 * x[0] - x[0] * x[5] - 83_333.333,
      (x) => 1250 * (x[4] - x[3]) + x[1] * (x[3] - x[6]),
      (x) => 1_250_000 - 2500 * x[4] + x[2] * (x[4] - x[7]),
    ],
    minimum: 7049.24802,
  },
  {
    name: 'g11',
    objective: ([a, b]) => a * a + (b - 1) ** 2,
    bounds: times(2, [-1, 1]),
    equalities: [([a, b]) => b - a * a],
    minimum: 0.75,
  },
  {
    name: 'g13',
    objective: ([a, b, c, d, e]) => exp(a * b * c * d * e),
    bounds: [...times(2, [-2.3, 2.3]), ...times(3, [-3.2, 3.2])],
    equalities: [
      (x) => sum(x.map((t) => t * t)) - 10,
      ([, b, c, d, e]) => b * c - 5 * d * e,
      ([a, b]) => a ** 3 + b ** 3 + 1,
    ],
    minimum: 0.0539498,
  },
];
