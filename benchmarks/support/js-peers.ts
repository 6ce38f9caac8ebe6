import { createRequire } from 'node:module';
import type { Tally } from '@globalts/bench';
import { Random } from '@globalts/core';
import type { TestProblem } from '@globalts/problems';
import { loadNlopt } from './peers';
import type { Contender } from './python-peers';

const TOLERANCE = 1e-12;

const counted =
  ({ objective }: TestProblem, tally: Tally) =>
  (x: Iterable<number>) => {
    const value = objective([...x]);
    tally.record(value);
    return value;
  };

export async function nloptJsPeer(algorithm: string): Promise<Contender> {
  const optimize = await loadNlopt();
  return {
    play(problem, tally, seed) {
      const random = new Random(seed);
      const { bounds } = problem;
      while (tally.remaining > 0) {
        const start = bounds.map(([min, max]) => random.between(min, max));
        optimize(algorithm, counted(problem, tally), bounds, start, tally.remaining, TOLERANCE);
      }
    },
  };
}

type MlDirect = (
  objective: (x: Float64Array) => number,
  lower: number[],
  upper: number[],
  options: { iterations: number },
) => unknown;

export function mlDirectPeer(): Contender {
  const direct = createRequire(import.meta.url)('ml-direct') as MlDirect;
  // It has no budget of evaluations, so an exception is the only way out.
  const over = new Error('The trial is over.');
  return {
    play(problem, tally) {
      const [lower, upper] = [0, 1].map((side) => problem.bounds.map((range) => range[side]));
      const count = counted(problem, tally);
      const objective = (x: Float64Array) => {
        if (tally.remaining === 0) throw over;
        return count(x);
      };
      try {
        direct(objective, lower, upper, { iterations: tally.remaining });
      } catch (error) {
        if (error !== over) throw error;
      }
    },
  };
}
