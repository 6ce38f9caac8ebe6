import { rotated, shifted } from './copies';
import * as f from './functions';
import type { TestProblem } from './problem';

type Range = readonly [number, number];

const filled = (length: number, entry: (i: number) => number) =>
  Array.from({ length }, (_, i) => entry(i + 1));
const zeros = (length: number) => filled(length, () => 0);
const ones = (length: number) => filled(length, () => 1);

function problem(
  name: string,
  objective: TestProblem['objective'],
  range: Range,
  minimizer: number[],
  minimum = 0,
): TestProblem {
  return { name, objective, bounds: minimizer.map(() => range), minimizer, minimum };
}

/**
 * The 63 problems of Appendix B in Bánhelyi et al., The GLOBAL Optimization Algorithm, with its
 * misprints corrected. The seed rotates and shifts those whose name holds "-rot".
 */
export function bookProblems(seed = 1): TestProblem[] {
  const family = (
    name: string,
    objective: TestProblem['objective'],
    plain: number[],
    turned: number[] = [],
    range: Range = [-5, 5],
    minimizer = zeros,
  ) => [
    ...plain.map((n) => problem(`${name}-${n}`, objective, range, minimizer(n))),
    ...turned.map((n) =>
      shifted(rotated(problem(`${name}-rot-${n}`, objective, range, minimizer(n)), seed), seed),
    ),
  ];

  return [
    problem('Ackley', f.ackley, [-15, 30], zeros(5)),
    problem('Beale', f.beale, [-4.5, 4.5], [3, 0.5]),
    problem('Booth', f.booth, [-10, 10], [1, 3]),
    problem('Branin', f.branin, [-5, 15], [Math.PI, 2.275], 5 / (4 * Math.PI)),
    ...family('Cigar', f.cigar, [5, 40], [5, 40, 60]),
    problem('Colville', f.colville, [-10, 10], ones(4)),
    ...family('DiffPowers', f.differentPowers, [5, 40, 60]),
    ...family('Discus', f.discus, [5, 40], [5, 40, 60]),
    problem(
      'DixonPrice',
      f.dixonPrice,
      [-10, 10],
      filled(10, (i) => 2 ** (2 ** (1 - i) - 1)),
    ),
    problem('Easom', f.easom, [-100, 100], [Math.PI, Math.PI], -1),
    ...family('Ellipsoid', f.ellipsoid, [5, 40], [5, 40, 60]),
    problem('GoldsteinPrice', f.goldsteinPrice, [-2, 2], [0, -1], 3),
    ...family('Griewank', f.griewank, [5, 20], [], [-10, 10]),
    problem('Hartman-3', f.hartman3, [0, 1], [0.114614, 0.555649, 0.852547], -3.8627821478),
    problem(
      'Hartman-6',
      f.hartman6,
      [0, 1],
      [0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.6573],
      -3.322368011415511,
    ),
    problem('Levy', f.levy, [-10, 10], ones(5)),
    problem('Matyas', f.matyas, [-10, 10], zeros(2)),
    problem('Perm-0.5', f.perm(0.5), [-4, 4], [1, 2, 3, 4]),
    problem('Perm-10', f.perm(10), [-4, 4], [1, 2, 3, 4]),
    ...family('Powell', f.powell, [4, 24], [], [-4, 5]),
    problem('PowerSum', f.powerSum, [0, 4], [1, 2, 2, 3]),
    problem('Rastrigin', f.rastrigin, [-5.12, 5.12], zeros(4)),
    ...family('Rosenbrock', f.rosenbrock, [5, 40], [5, 40, 60], [-10, 10], ones),
    problem('Schaffer', f.schaffer, [-20, 20], zeros(2)),
    problem(
      'Schwefel',
      f.schwefel,
      [-500, 500],
      filled(5, () => 420.968746),
      6.36378e-5,
    ),
    problem(
      'Shekel-5',
      f.shekel(5),
      [0, 10],
      [4.000037, 4.000133, 4.000037, 4.000133],
      -10.153199679058231,
    ),
    problem(
      'Shekel-7',
      f.shekel(7),
      [0, 10],
      [4.000573, 4.000689, 3.99949, 3.999606],
      -10.402940566818664,
    ),
    problem(
      'Shekel-10',
      f.shekel(10),
      [0, 10],
      [4.000747, 4.000593, 3.999663, 3.99951],
      -10.536409816692046,
    ),
    ...family('SharpRidge', f.sharpRidge, [5, 40]),
    problem('Shubert', f.shubert, [-10, 10], [-1.42512843, -0.8003211], -186.7309088310239),
    problem('SixHump', f.sixHumpCamel, [-3, 1], [0.089842, -0.712656], -1.0316284535),
    ...family('Sphere', f.sphere, [5, 40]),
    ...family('SumSquares', f.sumOfSquares, [5, 40, 60], [60]),
    problem(
      'Trid',
      f.trid,
      [-100, 100],
      filled(10, (i) => i * (11 - i)),
      -210,
    ),
    ...family('Zakharov', f.zakharov, [5, 40, 60], [], [-5, 10]),
    ...family('Zakharov', f.zakharov, [], [60]),
  ];
}

/** One of `bookProblems`, by name. */
export function bookProblem(name: string, seed = 1): TestProblem {
  const found = bookProblems(seed).find((candidate) => candidate.name === name);
  if (!found) throw new RangeError(`The book has no problem named ${name}.`);
  return found;
}
