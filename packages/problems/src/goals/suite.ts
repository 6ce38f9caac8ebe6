import { Random, type Objectives } from '@globalts/core';
import { hypervolume } from '@globalts/toolkit';
import { bbobProblem } from '../bbob';
import { BEST_KNOWN } from './best-known';
import { CONSTRUCTED } from './constructed';
import { DESIGNS } from './designs';
import type { GoalFunctions } from './problem';

/** The extent of the best known front, and its hypervolume with that extent as the unit cube. */
export interface KnownFront {
  readonly ideal: Objectives;
  readonly nadir: Objectives;
  readonly hypervolume: number;
}

export interface GoalProblem extends GoalFunctions {
  readonly name: string;
  readonly best: KnownFront;
}

const REFERENCE = 1.1;

/** The numbers of two BBOB functions, and that of the variables. */
const PAIRS = [
  [1, 2, 5],
  [1, 8, 5],
  [8, 14, 10],
  [2, 13, 10],
  [6, 10, 5],
  [6, 14, 3],
  [1, 15, 5],
  [1, 17, 5],
  [13, 21, 3],
  [8, 21, 2],
];

function pairOf([first, second, n]: number[]): GoalFunctions {
  const pair = [bbobProblem(first, n, 2), bbobProblem(second, n, 4)];
  const goalsAt = (x: readonly number[]) => pair.map(({ objective }) => objective([...x]));
  return {
    bounds: pair[0].bounds,
    evaluate: (x) => ({ goals: goalsAt(x) }),
    knownGoals: () => pair.map(({ minimizer }) => goalsAt(minimizer)),
  };
}

/** The same front, from variables in another order, of which some run the other way. */
function shuffled({ bounds, evaluate, knownGoals }: GoalFunctions, random: Random): GoalFunctions {
  const axes = bounds.map((range, from) => {
    return { range, from, key: random.uniform(), isMirrored: random.uniform() < 0.5 };
  });
  axes.sort((a, b) => a.key - b.key);
  return {
    knownGoals,
    bounds: axes.map(({ range }) => range),
    evaluate(x) {
      const original = x.slice();
      axes.forEach(({ range: [min, max], from, isMirrored }, i) => {
        original[from] = isMirrored ? min + (max - x[i]) : x[i];
      });
      return evaluate(original);
    },
  };
}

/** Every instance of a problem has the same front. */
export function goalProblems(instance: number): GoalProblem[] {
  const random = new Random(instance, -9000);
  const all = [
    ...Object.entries(CONSTRUCTED).map(([name, build]) => [name, build(random)] as const),
    ...PAIRS.map((pair) => [`f${pair[0]} and f${pair[1]}`, pairOf(pair)] as const),
    ...Object.entries(DESIGNS),
  ];
  return all.map(([name, each]) => ({ name, ...shuffled(each, random), best: BEST_KNOWN[name] }));
}

/** The hypervolume of these points, on the scale of a known front. */
export function scaledHypervolume(
  points: readonly Objectives[],
  { ideal, nadir }: Omit<KnownFront, 'hypervolume'>,
): number {
  return hypervolume(
    points.map((point) => point.map((value, k) => (value - ideal[k]) / (nadir[k] - ideal[k]))),
    ideal.map(() => REFERENCE),
  );
}

/** The share of the best known hypervolume that these points miss. */
export function hypervolumeGap(points: readonly Objectives[], best: KnownFront): number {
  return 1 - scaledHypervolume(points, best) / best.hypervolume;
}
