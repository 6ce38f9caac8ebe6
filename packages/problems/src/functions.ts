// The classical test functions. Each keeps its global minimum on all of space, so that a shifted or
// rotated copy has the same one.
import { clamp, dot } from '@globalts/core';

type X = readonly number[];

const { abs, cos, exp, sin, sqrt, E, PI } = Math;
const square = (x: number) => x * x;

function sum(count: number, term: (i: number) => number): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  return total;
}

export function ackley(x: X): number {
  const ripple = sum(x.length, (i) => cos(2 * PI * x[i])) / x.length;
  return 20 + E - 20 * exp(-0.2 * sqrt(sphere(x) / x.length)) - exp(ripple);
}

export function beale([x, y]: X): number {
  return square(1.5 - x + x * y) + square(2.25 - x + x * y ** 2) + square(2.625 - x + x * y ** 3);
}

export function booth([x, y]: X): number {
  return square(x + 2 * y - 7) + square(2 * x + y - 5);
}

export function branin([x, y]: X): number {
  return (
    square(y - (5.1 / (4 * PI ** 2)) * x ** 2 + (5 / PI) * x - 6) +
    10 * (1 - 1 / (8 * PI)) * cos(x) +
    10
  );
}

const squaresAfterFirst = (x: X) => sum(x.length - 1, (i) => square(x[i + 1]));

export function cigar(x: X): number {
  return square(x[0]) + 1e3 * squaresAfterFirst(x);
}

export function colville([a, b, c, d]: X): number {
  const valleys = 100 * square(a * a - b) + square(a - 1) + square(c - 1) + 90 * square(c * c - d);
  return valleys + 10.1 * (square(b - 1) + square(d - 1)) + 19.8 * (b - 1) * (d - 1);
}

export function differentPowers(x: X): number {
  return sum(x.length, (i) => abs(x[i]) ** (2 + (4 * i) / (x.length - 1)));
}

export function discus(x: X): number {
  return 1e4 * square(x[0]) + squaresAfterFirst(x);
}

export function dixonPrice(x: X): number {
  return square(x[0] - 1) + sum(x.length - 1, (i) => (i + 2) * square(2 * square(x[i + 1]) - x[i]));
}

export function easom([x, y]: X): number {
  return -cos(x) * cos(y) * exp(-square(x - PI) - square(y - PI));
}

export function ellipsoid(x: X): number {
  const ratio = 1e4 ** (1 / (x.length - 1));
  return x.reduceRight((total, coordinate) => total * ratio + square(coordinate), 0);
}

export function goldsteinPrice([x, y]: X): number {
  const first = 1 + square(x + y + 1) * (19 - 14 * x + 3 * x * x - 14 * y + 6 * x * y + 3 * y * y);
  return (
    first *
    (30 + square(2 * x - 3 * y) * (18 - 32 * x + 12 * x * x + 48 * y - 36 * x * y + 27 * y * y))
  );
}

export function griewank(x: X): number {
  return (
    1 +
    sphere(x) / 4000 -
    x.reduce((product, coordinate, i) => product * cos(coordinate / sqrt(i + 1)), 1)
  );
}

const HARTMAN_DEPTHS = [1, 1.2, 3, 3.2];

function hartman(widths: X[], centers: X[]) {
  return (x: X) =>
    -sum(
      4,
      (k) =>
        HARTMAN_DEPTHS[k] * exp(-sum(x.length, (i) => widths[k][i] * square(x[i] - centers[k][i]))),
    );
}

export const hartman3 = hartman(
  [
    [3, 10, 30],
    [0.1, 10, 35],
    [3, 10, 30],
    [0.1, 10, 35],
  ],
  [
    [0.3689, 0.117, 0.2673],
    [0.4699, 0.4387, 0.747],
    [0.1091, 0.8732, 0.5547],
    [0.03815, 0.5743, 0.8828],
  ],
);

export const hartman6 = hartman(
  [
    [10, 3, 17, 3.5, 1.7, 8],
    [0.05, 10, 17, 0.1, 8, 14],
    [3, 3.5, 1.7, 10, 17, 8],
    [17, 8, 0.05, 10, 0.1, 14],
  ],
  [
    [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
    [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
    [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.665],
    [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
  ],
);

export function levy(x: X): number {
  const w = (i: number) => 1 + (x[i] - 1) / 4;
  const last = x.length - 1;
  const middle = sum(last, (i) => square(w(i) - 1) * (1 + 10 * square(sin(PI * w(i) + 1))));
  return (
    square(sin(PI * w(0))) + middle + square(w(last) - 1) * (1 + square(sin(2 * PI * w(last))))
  );
}

export function matyas([x, y]: X): number {
  return 0.26 * (x * x + y * y) - 0.48 * x * y;
}

export function perm(beta: number) {
  return (x: X) =>
    sum(x.length, (i) =>
      square(sum(x.length, (j) => ((j + 1) ** (i + 1) + beta) * ((x[j] / (j + 1)) ** (i + 1) - 1))),
    );
}

export function powell(x: X): number {
  return sum(x.length / 4, (block) => {
    const [a, b, c, d] = x.slice(4 * block, 4 * block + 4);
    return (
      square(a + 10 * b) +
      5 * square(c - d) +
      square(square(b - 2 * c)) +
      10 * square(square(a - d))
    );
  });
}

const POWER_SUMS = [8, 18, 44, 114];

export function powerSum(x: X): number {
  return sum(4, (k) => square(sum(4, (i) => x[i] ** (k + 1)) - POWER_SUMS[k]));
}

export function rastrigin(x: X): number {
  let total = 10 * x.length;
  for (let i = 0; i < x.length; i++) total += square(x[i]) - 10 * cos(2 * PI * x[i]);
  return total;
}

export function rosenbrock(x: X): number {
  return sum(x.length - 1, (i) => 100 * square(x[i + 1] - square(x[i])) + square(x[i] - 1));
}

export function schaffer([x, y]: X): number {
  return 0.5 + (square(sin(x * x - y * y)) - 0.5) / square(1 + 0.001 * (x * x + y * y));
}

/** The formula falls ever lower beyond ±500, so there it is continued by a rising parabola. */
export function schwefel(x: X): number {
  return sum(x.length, (i) => {
    const inside = clamp(x[i], -500, 500);
    return 418.9829 - inside * sin(sqrt(abs(inside))) + square(x[i] - inside) / 1000;
  });
}

export function sharpRidge(x: X): number {
  return square(x[0]) + 100 * sqrt(squaresAfterFirst(x));
}

const SHEKEL_WIDTHS = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5];
const SHEKEL_CENTERS = [
  [4, 4, 4, 4],
  [1, 1, 1, 1],
  [8, 8, 8, 8],
  [6, 6, 6, 6],
  [3, 7, 3, 7],
  [2, 9, 2, 9],
  [5, 5, 3, 3],
  [8, 1, 8, 1],
  [6, 2, 6, 2],
  [7, 3.6, 7, 3.6],
];

export function shekel(wells: number) {
  return (x: X) =>
    -sum(wells, (k) => 1 / (SHEKEL_WIDTHS[k] + sum(4, (i) => square(x[i] - SHEKEL_CENTERS[k][i]))));
}

export function shubert([x, y]: X): number {
  const wave = (t: number) => sum(5, (i) => (i + 1) * cos((i + 2) * t + i + 1));
  return wave(x) * wave(y);
}

export function sixHumpCamel([x, y]: X): number {
  return (4 - 2.1 * x * x + x ** 4 / 3) * x * x + x * y + (4 * y * y - 4) * y * y;
}

export function sphere(x: X): number {
  return dot(x, x);
}

export function sumOfSquares(x: X): number {
  return sum(x.length, (i) => (i + 1) * square(x[i]));
}

export function trid(x: X): number {
  return sum(x.length, (i) => square(x[i] - 1)) - sum(x.length - 1, (i) => x[i] * x[i + 1]);
}

export function zakharov(x: X): number {
  const slope = square(sum(x.length, (i) => 0.5 * (i + 1) * x[i]));
  return sphere(x) + slope + square(slope);
}
