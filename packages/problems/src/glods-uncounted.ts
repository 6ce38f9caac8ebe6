// The problems in Appendix A of Santos's thesis whose local minima are unknown, or too many to count.
// The thesis gives names and boxes. The formulas are those of Ali, Khompatraporn and Zabinsky's collection.
import type { Bounds } from '@globalts/core';
import * as f from './functions';
import type { TestProblem } from './problem';

type X = readonly number[];

const { abs, cos, exp, log, PI, sin, sqrt, tan } = Math;

const sum = (x: X, term: (t: number, i: number) => number) =>
  x.reduce((total, t, i) => total + term(t, i), 0);
const product = (x: X, factor: (t: number) => number) => x.reduce((all, t) => all * factor(t), 1);
const counting = (length: number) => Array.from({ length }, (_, i) => i + 1);

const bohachevsky = ([x, y]: X) =>
  x * x + 2 * y * y - 0.3 * cos(3 * PI * x) - 0.4 * cos(4 * PI * y) + 0.7;
const cosineMixture = (x: X) => sum(x, (t) => t * t - 0.1 * cos(5 * PI * t));
const exponential = (x: X) => -exp(-f.sphere(x) / 2);

/** Levy and Montalvo's two functions, with about 15ⁿ and 10ⁿ minima. */
function fifteenMinima(x: X): number {
  const last = x[x.length - 1];
  const chain = sum(x.slice(0, -1), (t, i) => (t - 1) ** 2 * (1 + sin(3 * PI * x[i + 1]) ** 2));
  return (sin(3 * PI * x[0]) ** 2 + chain + (last - 1) ** 2 * (1 + sin(2 * PI * last) ** 2)) / 10;
}

function tenMinima(x: X): number {
  const chain = sum(x.slice(0, -1), (t, i) => (t - 1) ** 2 * (1 + 10 * sin(PI * x[i + 1]) ** 2));
  return (PI / x.length) * (10 * sin(PI * x[0]) ** 2 + chain + (x[x.length - 1] - 1) ** 2);
}

const gulf = ([scale, shift, power]: X) =>
  sum(counting(99), (k) => {
    const height = 25 + (-50 * log(k / 100)) ** (2 / 3);
    return (exp(-(abs(height - shift) ** power) / scale) - k / 100) ** 2;
  });

const ENZYME_RATES = [
  0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246,
];
const ENZYME_DILUTIONS = [0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16];

const kowalik = ([a, b, c, d]: X) =>
  sum(
    ENZYME_DILUTIONS,
    (t, i) => (ENZYME_RATES[i] - (a * (1 + b * t)) / (1 + c * t + d * t * t)) ** 2,
  );
const mieleCantrell = ([a, b, c, d]: X) =>
  (exp(a) - b) ** 4 + 100 * (b - c) ** 6 + tan(c - d) ** 4 + a ** 8;
const paviani = (x: X) =>
  sum(x, (t) => log(t - 2) ** 2 + log(10 - t) ** 2) - product(x, (t) => t) ** 0.2;
const salomon = (x: X) => 1 - cos(2 * PI * sqrt(f.sphere(x))) + sqrt(f.sphere(x)) / 10;
const schaffer1 = (x: X) =>
  0.5 + (sin(sqrt(f.sphere(x))) ** 2 - 0.5) / (1 + f.sphere(x) / 1000) ** 2;
const schaffer2 = (x: X) => f.sphere(x) ** 0.25 * (sin(50 * f.sphere(x) ** 0.1) ** 2 + 1);
const schwefel = (x: X) => -sum(x, (t) => t * sin(sqrt(abs(t))));

function sinusoidal(degrees: X): number {
  const waves = (frequency: number) =>
    product(degrees, (t) => sin((frequency * (t - 30) * PI) / 180));
  return -2.5 * waves(1) - waves(5);
}

/** A single number as the minimizer stands for all its coordinates. */
function family(
  name: string,
  objective: TestProblem['objective'],
  dimensions: X,
  [min, max]: X,
  minimizer: number | X,
): TestProblem[] {
  return dimensions.map((n) => {
    const at = typeof minimizer === 'number' ? counting(n).map(() => minimizer) : minimizer;
    const bounds: Bounds = at.map(() => [min, max]);
    return { name: `${name}-${n}`, objective, bounds, minimizer: at, minimum: objective(at) };
  });
}

// prettier-ignore
export const uncountedGlodsProblems: readonly TestProblem[] = [
  family('Bohachevsky', bohachevsky, [2], [-50, 50], 0),
  family('Cosine mixture', cosineMixture, [2, 4], [-1, 1], 0),
  family('Exponential', exponential, [2, 4], [-1, 1], 0),
  family('Fifteen minima', fifteenMinima, [2, 4, 6, 8, 10], [-10, 10], 1),
  family('Griewank', f.griewank, [5], [-600, 600], 0),
  family('Griewank', f.griewank, [10], [-400, 400], 0),
  { name: 'Gulf-3', objective: gulf, bounds: [[0.1, 100], [0, 25.6], [0, 5]] as const, minimizer: [50, 25, 1.5], minimum: 0 },
  family('Kowalik', kowalik, [4], [0, 0.42], [0.192833, 0.190836, 0.123117, 0.135766]),
  family('Miele-Cantrell', mieleCantrell, [4], [-10, 10], [0, 1, 1, 1]),
  family('Neumaier 2', f.powerSum, [4], [0, 4], [1, 2, 2, 3]),
  family('Neumaier 3', f.trid, [10], [-100, 100], counting(10).map((i) => i * (11 - i))),
  family('Paviani', paviani, [10], [2.001, 9.999], 9.350266),
  family('Powell', f.powell, [4], [-10, 10], 0),
  family('Rastrigin', f.rastrigin, [10], [-5.12, 5.12], 0),
  family('Salomon', salomon, [5, 10], [-100, 100], 0),
  family('Schaffer 1', schaffer1, [2], [-100, 100], 0),
  family('Schaffer 2', schaffer2, [2], [-100, 100], 0),
  family('Schwefel', schwefel, [10], [-500, 500], 420.968746),
  family('Sinusoidal', sinusoidal, [10], [0, 180], 120),
  family('Ten minima', tenMinima, [2, 4, 6, 8], [-10, 10], 1),
  family('Wood', f.colville, [4], [-10, 10], 1),
].flat();
