// Designs with limits, after Floudas and Pardalos and the real-world suite of CEC 2020 (Kumar et al.).
import type { Bounds } from '@globalts/core';
import { cube, listOf, sum } from '../designs';
import type { Applied } from './problem';

const { PI, cos, log, sqrt } = Math;

const between = (lower: number[], upper: number[]): Bounds => lower.map((v, i) => [v, upper[i]]);
const upTo = (...upper: number[]): Bounds => upper.map((v) => [0, v]);
/** The published problems hold an equality to 10⁻⁴, and a run here holds it to 10⁻⁶. */
const loosely = (...levels: number[]) => levels.map((level) => level / 100);
const logMean = (a: number, b: number) => (Math.abs(a - b) < 1e-9 ? a : (a - b) / log(a / b));

/** Three exchangers heat a stream from 100 to 500 degrees. Duties, mean differences and outlets are all variables. */
const exchangers: Applied = {
  name: 'heat exchangers in series',
  minimum: 64.0931,
  bounds: between(
    [1e4, 1e4, 1e4, 1, 1, 1, 100, 100, 101, 101, 101],
    [2e6, 3e6, 4e6, 300, 300, 300, 299, 399, 300, 400, 600],
  ),
  objective: ([q1, q2, q3, d1, d2, d3, t1, t2, u1, u2, u3]) => ({
    value: (q1 / (120 * d1)) ** 0.6 + (q2 / (80 * d2)) ** 0.6 + (q3 / (40 * d3)) ** 0.6,
    equalities: loosely(
      q1 - 1e4 * (t1 - 100),
      q2 - 1e4 * (t2 - t1),
      q3 - 1e4 * (500 - t2),
      q1 - 1e4 * (300 - u1),
      q2 - 1e4 * (400 - u2),
      q3 - 1e4 * (600 - u3),
      d1 - logMean(u1 - 100, 300 - t1),
      d2 - logMean(Math.max(u2 - t1, 1e-8), 400 - t2),
      d3 - logMean(Math.max(u3 - t2, 1e-8), 100),
    ),
  }),
};

const twoExchangers: Applied = {
  name: 'two heat exchangers',
  minimum: 189.3116,
  bounds: between(
    [0, 0, 0, 0, 1e3, 0, 100, 100, 100],
    [10, 200, 100, 200, 2e6, 600, 600, 600, 900],
  ),
  objective([a1, a2, q1, d1, q2, d2, t, u1, u2]) {
    const safeLog = (v: number) => log(Math.abs(v) + 1e-8);
    return {
      value: 35 * (a1 ** 0.6 + a2 ** 0.6),
      equalities: loosely(
        200 * a1 * d1 - q1,
        200 * a2 * d2 - q2,
        q1 - 1e4 * (t - 100),
        q2 - 1e4 * (300 - t),
        q1 - 1e4 * (600 - u1),
        q2 - 1e4 * (900 - u2),
        d1 * (safeLog(u1 - 100) - safeLog(600 - t)) - u1 + t + 500,
        d2 * (safeLog(u2 - t) - log(600)) - u2 + t + 600,
      ),
    };
  },
};

/** Haverly's, with the price of the second source and the demand for the first product. */
const pooling = (price: number, demand: number, minimum: number): Applied => ({
  name: `pooling at ${price}`,
  minimum,
  bounds: upTo(demand, 200, 300, 300, demand, 200, demand, 200, 3),
  objective: ([first, second, a, b, poolTo1, poolTo2, cTo1, cTo2, sulphur]) => ({
    value: 6 * a + price * b + 10 * (cTo1 + cTo2) - 9 * first - 15 * second,
    inequalities: [
      sulphur * poolTo1 + 2 * cTo1 - 2.5 * first,
      sulphur * poolTo2 + 2 * cTo2 - 1.5 * second,
    ],
    equalities: loosely(
      poolTo1 + poolTo2 - a - b,
      first - poolTo1 - cTo1,
      second - poolTo2 - cTo2,
      sulphur * (poolTo1 + poolTo2) - 3 * a - b,
    ),
  }),
});

/** Rising switching angles with the least distortion. Each step of the level goes up or down. */
function inverter(pattern: string, levels: number, modulation: number, minimum: number): Applied {
  const steps = Array.from(pattern, (sign) => (sign === '+' ? 1 : -1));
  const orders = listOf(16, (k) => [6 * k + 5, 6 * k + 7]).flat();
  const scale = levels * sqrt(sum(orders, (k) => k ** -4));
  const objective = (x: number[]) => {
    const harmonic = (k: number) => sum(x, (angle, i) => steps[i] * cos((k * angle * PI) / 180));
    return {
      value: sqrt(sum(orders, (k) => (harmonic(k) / k / k) ** 2)) / scale,
      inequalities: listOf(x.length - 1, (i) => x[i] - x[i + 1] + 1e-6),
      equalities: loosely(harmonic(1) - levels * modulation),
    };
  };
  const bounds = cube(steps.length, 0, 90);
  return { name: `inverter with ${steps.length} angles`, minimum, bounds, objective };
}

/** A cost and limits that are sums of products of powers, as in most sizing problems. Its variables span decades. */
function sizing(n: number, minimum: number): Applied {
  let state = 7 * n;
  const draw = () => (state = (state * 16807) % 2147483647) / 2147483647;
  const typical = listOf(n, () => 0.003 * 1000 ** draw());
  const term = (sign: number, first: number) => {
    const axes = [first, Math.floor(n * draw()), Math.floor(n * draw())];
    const powers = axes.map(
      (_, k) => (k === 0 ? sign : 0.7) * (k === 0 ? 0.5 + 2 * draw() : 2 * draw() - 1),
    );
    const factor = 0.1 + 0.4 * draw();
    return (x: number[]) => axes.reduce((p, i, k) => p * (x[i] / typical[i]) ** powers[k], factor);
  };
  const costs = listOf(n, (i) => term(1, i));
  const limits = listOf(n, (i) => [term(-1, i), term(i % 3 ? -1 : 1, (i + 1) % n)]);
  const objective = (x: number[]) => ({
    value: costs.reduce((total, cost) => total + cost(x), 0),
    inequalities: limits.map(([a, b]) => a(x) + b(x) - 1),
  });
  return { name: `sizing of ${n}`, minimum, bounds: cube(n, 0.001, 5), objective };
}

const thrustBearing: Applied = {
  name: 'thrust bearing',
  minimum: 19505.3,
  bounds: between([1, 1, 1e-6, 1], [16, 16, 16e-6, 16]),
  objective([outer, inner, viscosity, flow]) {
    const exponent = (Math.log10(Math.log10(8.122e6 * viscosity + 0.8)) - 10.04) / -3.55;
    const warming = 2 * (10 ** exponent - 560);
    const friction = 9336 * flow * 0.0307 * 0.5 * warming;
    const film = ((25 * PI) ** 2 * PI * viscosity * (outer ** 4 - inner ** 4)) / (2 * friction);
    const pressure = (6 * viscosity * flow * log(outer / inner)) / (PI * film ** 3);
    const area = PI * (outer ** 2 - inner ** 2);
    const load = (pressure * area) / (2 * log(outer / inner));
    return {
      value: (flow * pressure) / 0.7 + friction,
      inequalities: [
        101000 - load,
        pressure - 1000,
        warming - 50,
        0.001 - film,
        inner - outer,
        (0.0307 / (386.4 * pressure)) * (flow / (2 * PI * outer * film)) ** 2 - 0.001,
        load / area - 5000,
      ],
    };
  },
};

/** Points in a square that lie as far apart as they can. The last variable is that distance. */
const packing = (count: number, distance: number): Applied => ({
  name: `packing of ${count}`,
  minimum: -distance,
  bounds: cube(2 * count + 1, 0, 1),
  objective: (x) => ({
    value: -x[2 * count],
    inequalities: listOf(count, (i) =>
      listOf(i, (j) => x[2 * count] ** 2 - (x[i] - x[j]) ** 2 - (x[count + i] - x[count + j]) ** 2),
    ).flat(),
  }),
});

export const PLANTS: readonly Applied[] = [
  twoExchangers,
  exchangers,
  pooling(16, 100, -400),
  pooling(13, 100, -750),
  inverter('+-+-+-+-+-+-+-+', 1, 0.6, 0.06),
  inverter('+-++-+-+--+-++-+-+-+', 2, 0.55, 0.03),
  sizing(12, 1.8739),
  sizing(16, 2.505779),
  packing(7, 4 - 2 * sqrt(3)),
  packing(10, 0.421279543983903),
  thrustBearing,
];
