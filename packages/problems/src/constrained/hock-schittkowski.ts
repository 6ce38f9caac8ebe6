// From Hock and Schittkowski, Test Examples for Nonlinear Programming Codes. Their variables are
// often free, so those get a box here; `loose` says which of its ends are not part of the problem.
import type { Bounds, Objective } from '@globalts/core';
import { sum, times, within, type ConstrainedProblem } from './published';

const { cos, exp, log, sin, sqrt, PI, SQRT2 } = Math;

const free = (count: number, reach: number) =>
  ({ bounds: times(count, [-reach, reach]), loose: 'both' }) as const;
const above = (lower: readonly number[], upper: number) =>
  ({ bounds: lower.map((min): Bounds[number] => [min, upper]), loose: 'upper' }) as const;
const rosenbrock: Objective = ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;
const ENERGIES = [
  -6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179,
];
const BALANCES = [
  (x: number[]) => x[0] + 2 * x[1] + 2 * x[2] + x[5] + x[9] - 2,
  (x: number[]) => x[3] + 2 * x[4] + x[5] + x[6] - 1,
  (x: number[]) => x[2] + x[6] + x[7] + 2 * x[8] + x[9] - 1,
];
const freeEnergy = (x: number[]) => sum(x.map((t, i) => t * (ENERGIES[i] + log(t / sum(x)))));

export const HOCK_SCHITTKOWSKI: readonly ConstrainedProblem[] = [
  {
    name: 'hs6',
    ...free(2, 3),
    objective: ([a]) => (1 - a) ** 2,
    equalities: [([a, b]) => 10 * (b - a * a)],
    minimum: 0,
  },
  {
    name: 'hs7',
    ...free(2, 4),
    objective: ([a, b]) => log(1 + a * a) - b,
    equalities: [([a, b]) => (1 + a * a) ** 2 + b * b - 4],
    minimum: -sqrt(3),
  },
  {
    name: 'hs10',
    ...free(2, 10),
    objective: ([a, b]) => a - b,
    inequalities: [([a, b]) => 3 * a * a - 2 * a * b + b * b - 1],
    minimum: -1,
  },
  {
    name: 'hs12',
    ...free(2, 6),
    objective: ([a, b]) => (a * a) / 2 + b * b - a * b - 7 * a - 7 * b,
    inequalities: [([a, b]) => 4 * a * a + b * b - 25],
    minimum: -30,
  },
  {
    name: 'hs14',
    ...free(2, 4),
    objective: ([a, b]) => (a - 2) ** 2 + (b - 1) ** 2,
    inequalities: [([a, b]) => (a * a) / 4 + b * b - 1],
    equalities: [([a, b]) => a - 2 * b + 1],
    minimum: 9 - 2.875 * sqrt(7),
  },
  {
    name: 'hs15',
    bounds: [
      [-3, 0.5],
      [-4, 4],
    ],
    objective: rosenbrock,
    inequalities: [([a, b]) => 1 - a * b, ([a, b]) => -a - b * b],
    minimum: 306.5,
  },
  {
    name: 'hs18',
    ...above([2, 0], 50),
    objective: ([a, b]) => 0.01 * a * a + b * b,
    inequalities: [([a, b]) => 25 - a * b, ([a, b]) => 25 - a * a - b * b],
    minimum: 5,
  },
  {
    name: 'hs23',
    ...free(2, 50),
    objective: ([a, b]) => a * a + b * b,
    inequalities: [
      ([a, b]) => 1 - a - b,
      ([a, b]) => 1 - a * a - b * b,
      ([a, b]) => 9 - 9 * a * a - b * b,
      ([a, b]) => b - a * a,
      ([a, b]) => a - b * b,
    ],
    minimum: 2,
  },
  {
    name: 'hs26',
    ...free(3, 3),
    objective: ([a, b, c]) => (a - b) ** 2 + (b - c) ** 4,
    equalities: [([a, b, c]) => (1 + b * b) * a + c ** 4 - 3],
    minimum: 0,
  },
  {
    name: 'hs27',
    ...free(3, 3),
    objective: ([a, b]) => 0.01 * (a - 1) ** 2 + (b - a * a) ** 2,
    equalities: [([a, , c]) => a + c * c + 1],
    minimum: 0.04,
  },
  {
    name: 'hs29',
    ...free(3, 6),
    objective: ([a, b, c]) => -a * b * c,
    inequalities: [([a, b, c]) => a * a + 2 * b * b + 4 * c * c - 48],
    minimum: -16 * SQRT2,
  },
  {
    name: 'hs32',
    ...above([0, 0, 0], 2),
    objective: ([a, b, c]) => (a + 3 * b + c) ** 2 + 4 * (a - b) ** 2,
    inequalities: [([a, b, c]) => a ** 3 + 3 - 6 * b - 4 * c],
    equalities: [(x) => sum(x) - 1],
    minimum: 1,
  },
  {
    name: 'hs34',
    bounds: [
      [0, 100],
      [0, 100],
      [0, 10],
    ],
    objective: ([a]) => -a,
    inequalities: [([a, b]) => exp(a) - b, ([, b, c]) => exp(b) - c],
    minimum: -log(log(10)),
  },
  {
    name: 'hs35',
    ...above([0, 0, 0], 3),
    objective: ([a, b, c]) =>
      9 - 8 * a - 6 * b - 4 * c + 2 * a * a + 2 * b * b + c * c + 2 * a * (b + c),
    inequalities: [([a, b, c]) => a + b + 2 * c - 3],
    minimum: 1 / 9,
  },
  {
    name: 'hs37',
    ...above([0, 0, 0], 42),
    objective: ([a, b, c]) => -a * b * c,
    inequalities: within(0, 72, ([a, b, c]) => a + 2 * b + 2 * c),
    minimum: -3456,
  },
  {
    name: 'hs39',
    ...free(4, 3),
    objective: ([a]) => -a,
    equalities: [([a, b, c]) => b - a ** 3 - c * c, ([a, b, , d]) => a * a - b - d * d],
    minimum: -1,
  },
  {
    name: 'hs40',
    ...free(4, 2),
    objective: ([a, b, c, d]) => -a * b * c * d,
    equalities: [
      ([a, b]) => a ** 3 + b * b - 1,
      ([a, , c, d]) => a * a * d - c,
      ([, b, , d]) => d * d - b,
    ],
    minimum: -0.25,
  },
  {
    name: 'hs43',
    ...free(4, 4),
    objective: ([a, b, c, d]) => a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d,
    inequalities: [
      ([a, b, c, d]) => a * a + b * b + c * c + d * d + a - b + c - d - 8,
      ([a, b, c, d]) => a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
      ([a, b, c, d]) => 2 * a * a + b * b + c * c + 2 * a - b - d - 5,
    ],
    minimum: -44,
  },
  {
    name: 'hs44',
    ...above([0, 0, 0, 0], 5),
    objective: ([a, b, c, d]) => a - b - c - a * c + a * d + b * c - b * d,
    inequalities: [
      ([a, b]) => a + 2 * b - 8,
      ([a, b]) => 4 * a + b - 12,
      ([a, b]) => 3 * a + 4 * b - 12,
      ([, , c, d]) => 2 * c + d - 8,
      ([, , c, d]) => c + 2 * d - 8,
      ([, , c, d]) => c + d - 5,
    ],
    minimum: -15,
  },
  {
    name: 'hs46',
    ...free(5, 2),
    objective: ([a, b, c, d, e]) => (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6,
    equalities: [
      ([a, , , d, e]) => a * a * d + sin(d - e) - 1,
      ([, b, c, d]) => b + c ** 4 * d * d - 2,
    ],
    minimum: 0,
  },
  {
    name: 'hs53',
    ...free(5, 10),
    objective: ([a, b, c, d, e]) => (a - b) ** 2 + (b + c - 2) ** 2 + (d - 1) ** 2 + (e - 1) ** 2,
    equalities: [([a, b]) => a + 3 * b, ([, , c, d, e]) => c + d - 2 * e, ([, b, , , e]) => b - e],
    minimum: 176 / 43,
  },
  {
    name: 'hs56',
    ...free(7, 3),
    objective: ([a, b, c]) => -a * b * c,
    equalities: [
      ...[0, 1, 2].map(
        (i): Objective =>
          (x) =>
            x[i] - 4.2 * sin(x[i + 3]) ** 2,
      ),
      (x) => x[0] + 2 * x[1] + 2 * x[2] - 7.2 * sin(x[6]) ** 2,
    ],
    minimum: -3.456,
  },
  {
    name: 'hs60',
    ...free(3, 10),
    objective: ([a, b, c]) => (a - 1) ** 2 + (a - b) ** 2 + (b - c) ** 4,
    equalities: [([a, b, c]) => a * (1 + b * b) + c ** 4 - 4 - 3 * SQRT2],
    minimum: 0.03256820025,
  },
  {
    name: 'hs61',
    ...free(3, 7),
    objective: ([a, b, c]) => 4 * a * a + 2 * b * b + 2 * c * c - 33 * a + 16 * b - 24 * c,
    equalities: [([a, b]) => 3 * a - 2 * b * b - 7, ([a, , c]) => 4 * a - c * c - 11],
    minimum: -143.6461422,
  },
  {
    name: 'hs62',
    bounds: times(3, [0, 1]),
    objective: ([a, b, c]) =>
      -32.174 *
      (255 * log((a + b + c + 0.03) / (0.09 * a + b + c + 0.03)) +
        280 * log((b + c + 0.03) / (0.07 * b + c + 0.03)) +
        290 * log((c + 0.03) / (0.13 * c + 0.03))),
    equalities: [(x) => sum(x) - 1],
    minimum: -26272.51449,
  },
  {
    name: 'hs63',
    ...above([0, 0, 0], 6),
    objective: ([a, b, c]) => 1000 - a * a - 2 * b * b - c * c - a * b - a * c,
    equalities: [
      ([a, b, c]) => 8 * a + 14 * b + 7 * c - 56,
      ([a, b, c]) => a * a + b * b + c * c - 25,
    ],
    minimum: 961.7151721,
  },
  {
    name: 'hs64',
    ...above([1e-5, 1e-5, 1e-5], 500),
    objective: ([a, b, c]) => 5 * a + 50_000 / a + 20 * b + 72_000 / b + 10 * c + 144_000 / c,
    inequalities: [([a, b, c]) => 4 / a + 32 / b + 120 / c - 1],
    minimum: 6299.842428,
  },
  {
    name: 'hs65',
    ...free(3, 5),
    objective: ([a, b, c]) => (a - b) ** 2 + (a + b - 10) ** 2 / 9 + (c - 5) ** 2,
    inequalities: [([a, b, c]) => a * a + b * b + c * c - 48],
    minimum: 0.9535288567,
  },
  {
    name: 'hs71',
    ...above([1, 1, 1, 1], 5),
    objective: ([a, b, c, d]) => a * d * (a + b + c) + c,
    inequalities: [([a, b, c, d]) => 25 - a * b * c * d],
    equalities: [(x) => sum(x.map((t) => t * t)) - 40],
    minimum: 17.0140173,
  },
  {
    name: 'hs73',
    ...above([0, 0, 0, 0], 1),
    objective: ([a, b, c, d]) => 24.55 * a + 26.75 * b + 39 * c + 40.5 * d,
    inequalities: [
      ([a, b, c, d]) => 5 - 2.3 * a - 5.6 * b - 11.1 * c - 1.3 * d,
      ([a, b, c, d]) =>
        21 -
        12 * a -
        11.9 * b -
        41.8 * c -
        52.1 * d +
        1.645 * sqrt(0.28 * a * a + 0.19 * b * b + 20.5 * c * c + 0.62 * d * d),
    ],
    equalities: [(x) => sum(x) - 1],
    minimum: 29.89437816,
  },
  {
    name: 'hs76',
    ...above([0, 0, 0, 0], 4),
    objective: ([a, b, c, d]) =>
      a * a + (b * b) / 2 + c * c + (d * d) / 2 - a * c + c * d - a - 3 * b + c - d,
    inequalities: [
      ([a, b, c, d]) => a + 2 * b + c + d - 5,
      ([a, b, c, d]) => 3 * a + b + 2 * c - d - 4,
      ([, b, c]) => 1.5 - b - 4 * c,
    ],
    minimum: -103 / 22,
  },
  {
    name: 'hs77',
    ...free(5, 3),
    objective: ([a, b, c, d, e]) =>
      (a - 1) ** 2 + (a - b) ** 2 + (c - 1) ** 2 + (d - 1) ** 4 + (e - 1) ** 6,
    equalities: [
      ([a, , , d, e]) => a * a * d + sin(d - e) - 2 * SQRT2,
      ([, b, c, d]) => b + c ** 4 * d * d - 8 - SQRT2,
    ],
    minimum: 0.24150513,
  },
  {
    name: 'hs79',
    ...free(5, 3),
    objective: ([a, b, c, d, e]) =>
      (a - 1) ** 2 + (a - b) ** 2 + (b - c) ** 2 + (c - d) ** 4 + (d - e) ** 4,
    equalities: [
      ([a, b, c]) => a + b * b + c ** 3 - 2 - 3 * SQRT2,
      ([, b, c, d]) => b - c * c + d + 2 - 2 * SQRT2,
      ([a, , , , e]) => a * e - 2,
    ],
    minimum: 0.0787768209,
  },
  {
    name: 'hs93',
    ...above([0, 0, 0, 0, 0, 0], 15),
    objective: ([a, b, c, d, e, f]) =>
      a * d * (a + b + c) * (0.0204 + 0.0607 * e * e) +
      b * c * (a + 1.57 * b + d) * (0.0187 + 0.0437 * f * f),
    inequalities: [
      ([a, b, c, d, e, f]) => 2.07 - 0.001 * a * b * c * d * e * f,
      ([a, b, c, d, e, f]) =>
        0.00062 * a * d * e * e * (a + b + c) + 0.00058 * b * c * f * f * (a + 1.57 * b + d) - 1,
    ],
    minimum: 135.075961,
  },
  {
    name: 'hs104',
    ...above(Array<number>(8).fill(0.1), 10),
    objective: (x) => 0.4 * ((x[0] / x[6]) ** 0.67 + (x[1] / x[7]) ** 0.67) + 10 - x[0] - x[1],
    inequalities: [
      (x) => 0.0588 * x[4] * x[6] + 0.1 * x[0] - 1,
      (x) => 0.0588 * x[5] * x[7] + 0.1 * x[0] + 0.1 * x[1] - 1,
      ...[0, 1].map(
        (i): Objective =>
          (x) =>
            (4 * x[2 + i] + 2 * x[2 + i] ** -0.71) / x[4 + i] +
            0.0588 * x[2 + i] ** -1.3 * x[6 + i] -
            1,
      ),
    ],
    minimum: 3.9511634396,
  },
  {
    name: 'hs111',
    bounds: times(10, [-10, 2]),
    loose: 'upper',
    objective: (x) => freeEnergy(x.map(exp)),
    equalities: BALANCES.map((balance) => (x) => balance(x.map(exp))),
    minimum: -47.76109086,
  },
  {
    name: 'hs112',
    ...above(Array<number>(10).fill(1e-6), 2),
    objective: freeEnergy,
    equalities: BALANCES,
    minimum: -47.76109086,
  },
  {
    name: 'hs9',
    ...free(2, 10),
    objective: ([a, b]) => sin((PI * a) / 12) * cos((PI * b) / 16),
    equalities: [([a, b]) => 4 * a - 3 * b],
    minimum: -0.5,
  },
];
