// BBOB's functions under the conditions of real jobs.
import { Random } from '@globalts/core';
import type { TestProblem } from './problem';
import type { MixedProblem } from './small-budgets';

/** The box is moved so that the minimum lies within a twentieth of the range from a face in half of the variables. */
export function nearFaces(problem: TestProblem, instance: number): TestProblem {
  const random = new Random(instance, -7000);
  const bounds = problem.bounds.map(([min, max], i) => {
    const [x, gap] = [problem.minimizer[i], ((max - min) * random.uniform()) / 20];
    if (random.uniform() < 0.5) return [min, max] as const;
    // The other end stays, since many functions rise steeply beyond their box.
    return x > 0
      ? ([min, Math.min(x + gap, max)] as const)
      : ([Math.max(x - gap, min), max] as const);
  });
  return { ...problem, bounds };
}

export function permuted(problem: TestProblem, instance: number): TestProblem {
  const random = new Random(instance, -7001);
  const keys = problem.bounds.map(() => random.uniform());
  const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  return {
    ...problem,
    objective: (x) => problem.objective(order.map((i) => x[i])),
    minimizer: order.map((_, i) => problem.minimizer[order.indexOf(i)]),
  };
}

/** Four fifths of the variables are whole numbers, and the function is shifted so that its minimum lies on them. */
export function withIntegers(problem: TestProblem): MixedProblem {
  const { minimizer, objective } = problem;
  const integers = [...minimizer.keys()].filter((i) => i < 0.8 * minimizer.length);
  const shift = minimizer.map((x, i) => (integers.includes(i) ? x - Math.round(x) : 0));
  return { ...problem, integers, objective: (x) => objective(x.map((t, i) => t + shift[i])) };
}

/** Each takes the height above the minimum and a standard normal number. None changes the mean. */
export const NOISES: Readonly<Record<string, (height: number, draw: number) => number>> = {
  'noise of 1 %': (height, draw) => height * (1 + 0.01 * draw),
  'noise of 30 %': (height, draw) => height * Math.exp(0.3 * draw - 0.045),
  'noise of 0.01': (height, draw) => height + 0.01 * draw,
};
