// The suite `constrained` is mostly solved by the first descent. These need what comes after it.
import type { BenchProblem } from '@globalts/bench';
import { dot, Random, subtract } from '@globalts/core';
import { bbobProblem } from '@globalts/problems';
import { cube, DESIGNS, listOf, sum } from './designs';

const { PI, abs, log, max, sqrt } = Math;

type Named = Record<string, number>;
type Variables = NonNullable<BenchProblem['variables']>;

function design(name: string, minimum: number, problem: object): BenchProblem {
  const { variables = {}, bounds = Object.keys(variables).map(() => [0, 1] as const) } =
    problem as Partial<BenchProblem>;
  const unit = max(abs(minimum), 1);
  const shares = [0.1, 1e-5] as const;
  const label = { name, dimension: bounds.length, instance: 1, minimum, unit, shares };
  return { ...problem, bounds, label };
}

const mixed = (
  name: string,
  minimum: number,
  variables: Variables,
  objective: (x: Named) => { value: number; inequalities: number[] },
) => design(name, minimum, { variables, objective });

const BIT = { min: 0, max: 1, integer: true };
const WIRES = [
  0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02, 0.023,
  0.025, 0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.105, 0.12, 0.135,
  0.148, 0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375,
  0.5,
];
const PLATE = { min: 0.0625, max: 6.1875, step: 0.0625 };

/** Sandgren's two, the process synthesis of Yuan et al., and one whose variables are all whole. */
const MIXED = [
  mixed(
    'pressure vessel',
    6059.714335,
    { shell: PLATE, head: PLATE, r: { min: 10, max: 200 }, l: { min: 10, max: 200 } },
    ({ shell, head, r, l }) => ({
      value: 0.6224 * shell * r * l + 1.7781 * head * r * r + shell ** 2 * (3.1661 * l + 19.84 * r),
      inequalities: [
        0.0193 * r - shell,
        0.00954 * r - head,
        1296e3 - PI * r * r * (l + (4 * r) / 3),
      ],
    }),
  ),
  mixed(
    'coil spring',
    2.658559,
    {
      turns: { min: 1, max: 70, integer: true },
      coil: { min: 0.6, max: 3 },
      wire: { values: WIRES },
    },
    ({ turns, coil, wire }) => {
      const index = coil / wire;
      const wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index;
      const rate = (11.5e6 * wire ** 4) / (8 * turns * coil ** 3);
      return {
        value: (PI * PI * coil * wire * wire * (turns + 2)) / 4,
        inequalities: [
          (8e3 * wahl * coil) / (PI * wire ** 3) - 189e3,
          1000 / rate + 1.05 * (turns + 2) * wire - 14,
          0.2 - wire,
          3 - index,
          300 / rate - 6,
          1.25 - 700 / rate,
        ],
      };
    },
  ),
  mixed(
    'process synthesis',
    4.579582,
    {
      a: { min: 0, max: 1.2 },
      b: { min: 0, max: 1.8 },
      c: { min: 0, max: 2.5 },
      p: BIT,
      q: BIT,
      r: BIT,
      s: BIT,
    },
    ({ a, b, c, p, q, r, s }) => ({
      value:
        (p - 1) ** 2 +
        (q - 2) ** 2 +
        (r - 1) ** 2 -
        log(s + 1) +
        (a - 1) ** 2 +
        (b - 2) ** 2 +
        (c - 3) ** 2,
      inequalities: [
        p + q + r + a + b + c - 5,
        r * r + a * a + b * b + c * c - 5.5,
        p + a - 1.2,
        q + b - 1.8,
        r + c - 2.5,
        s + a - 1.2,
        q * q + b * b - 1.64,
        r * r + c * c - 4.25,
        q * q + c * c - 4.64,
      ],
    }),
  ),
  wholeTube(),
];

/** A tube of whole millimetres under limits on stress and buckling. Its minimum is found by trying all. */
function wholeTube(): BenchProblem {
  const simulate = ({ width, height, wall }: Named) => {
    const [inner, depth] = [max(width - 2 * wall, 0), max(height - 2 * wall, 0)];
    const moment = (width * height ** 3 - inner * depth ** 3) / 12;
    return {
      value: width * height - inner * depth,
      inequalities: [(4e6 * height) / moment - 200, height / wall - 30, sqrt(height / width) - 1.3],
    };
  };
  let minimum = Infinity;
  for (let width = 20; width <= 150; width++)
    for (let height = 20; height <= 150; height++)
      for (let wall = 1; wall <= 12; wall++) {
        const { value, inequalities } = simulate({ width, height, wall });
        if (value < minimum && max(...inequalities) <= 0) minimum = value;
      }
  const side = { min: 20, max: 150, integer: true };
  const variables = { width: side, height: side, wall: { min: 1, max: 12, integer: true } };
  return mixed('whole tube', minimum, variables, simulate);
}

/** A plane cuts off part of the box, and leaves the minimum inside. */
function limited(number: number, dimension: number, instance: number): BenchProblem {
  const { name, objective, bounds, minimum, minimizer } = bbobProblem(number, dimension, instance);
  const random = new Random(instance, number);
  const normal = bounds.map(() => random.normal());
  const inequalities = [(x: number[]) => dot(normal, subtract(x, minimizer)) - 1];
  return { label: { name, dimension, instance, minimum }, objective, bounds, inequalities };
}

/** A load is shared among suppliers, each with a fee above a threshold. The minimum is found by trying each set of fees. */
function withFees(suppliers: number, instance: number): BenchProblem {
  const random = new Random(instance, -suppliers);
  const terms = listOf(suppliers, () => ({
    fee: random.between(3, 12),
    threshold: random.between(0.5, 3),
    price: random.between(0.2, 1),
  }));
  const load = 3.6 * suppliers;
  const objective = (x: number[]) =>
    sum(x, (v, i) => terms[i].price * v * v + (v > terms[i].threshold ? terms[i].fee : 0));
  const costs = listOf(2 ** suppliers, (paid) => {
    const sharesAt = (marginal: number) =>
      terms.map(({ threshold, price }, i) =>
        Math.min((paid >> i) & 1 ? 10 : threshold, marginal / price),
      );
    let marginal = 16;
    for (let step = 8; step > 1e-13; step /= 2)
      if (sum(sharesAt(marginal - step)) >= load) marginal -= step;
    return sum(sharesAt(marginal)) >= load ? objective(sharesAt(marginal)) : Infinity;
  });
  const inequalities = [(x: number[]) => load - sum(x)];
  return design('fees', Math.min(...costs), {
    objective,
    bounds: cube(suppliers, 0, 10),
    inequalities,
  });
}

export const HARD_SUITES: Record<string, (instance: number) => BenchProblem[]> = {
  'awkward-designs': () =>
    Object.entries(DESIGNS)
      .filter(([, [, { start }]]) => !start)
      .map(([name, [objective, options, minimum]]) =>
        design(name, minimum, { ...options, objective }),
      ),
  fees: (instance) => [3, 4, 5, 6].map((suppliers) => withFees(suppliers, instance)),
  'mixed-designs': () => MIXED,
  'bbob-limited': (instance) =>
    listOf(24, (k) => [2, 5].map((n) => limited(k + 1, n, instance))).flat(),
};
