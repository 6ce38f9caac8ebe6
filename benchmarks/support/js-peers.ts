import { createRequire } from 'node:module';
import { runInNewContext } from 'node:vm';
import type { CallCounter } from '@globalts/bench';
import { Random } from '@globalts/core';
import type { TestProblem } from '@globalts/problems';
import { loadNlopt } from './peers';
import type { Contender } from './python-peers';

const TOLERANCE = 1e-12;
const FIRST_TIMEOUT_MS = 250;

const counted =
  ({ objective }: TestProblem, counter: CallCounter) =>
  (x: Iterable<number>) => {
    const value = objective([...x]);
    counter.record(value);
    return value;
  };

export async function nloptJsPeer(algorithm: string): Promise<Contender> {
  const optimize = await loadNlopt();
  return {
    play(problem, counter, seed) {
      const random = new Random(seed);
      const { bounds } = problem;
      while (counter.remaining > 0) {
        const start = bounds.map(([min, max]) => random.between(min, max));
        const before = counter.remaining;
        try {
          optimize(algorithm, counted(problem, counter), bounds, start, before, TOLERANCE);
        } catch (error) {
          // Where rounding halts NLopt, its C++ exception arrives as a string.
          if (typeof error !== 'string' || counter.remaining === before) throw error;
        }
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

/** Whether the work ended in time. It is stopped even inside a loop. */
function endsWithin(timeout: number, work: () => void): boolean {
  try {
    runInNewContext('work()', { work }, { timeout });
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  }
}

/**
 * ml-direct 1.0.0 has no budget of evaluations, and on some problems it hangs between two of them.
 * It is deterministic, so it is rerun with ever more time until that brings no new evaluation.
 */
export function mlDirectPeer(): Contender {
  const direct = createRequire(import.meta.url)('ml-direct') as MlDirect;
  const over = new Error('The trial is over.');
  return {
    play(problem, counter) {
      const [lower, upper] = [0, 1].map((side) => problem.bounds.map((range) => range[side]));
      const count = counted(problem, counter);
      const iterations = counter.remaining;
      const values: number[] = [];
      const attempt = () => {
        let calls = 0;
        const objective = (x: Float64Array) => {
          if (counter.remaining === 0) throw over;
          return (values[calls++] ??= count(x));
        };
        try {
          direct(objective, lower, upper, { iterations });
        } catch (error) {
          if (error !== over) throw error;
        }
      };
      for (let timeout = FIRST_TIMEOUT_MS, known = -1; values.length > known; timeout *= 3) {
        known = values.length;
        if (endsWithin(timeout, attempt)) break;
      }
    },
  };
}
