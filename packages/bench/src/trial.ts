import { minimize as ownMinimize } from '@globalts/api';
import { nodePlatform, offMainThread, USUAL_TERMS, withDefaults } from '@globalts/api/internal';
import { Random, RunError, type Answer, type Objective } from '@globalts/core';
import {
  andThen,
  DEFAULT_EQUALITY_TOLERANCE,
  isPromise,
  messageOf,
  sumOfSquares,
  violationOf,
} from '@globalts/core/runtime';
import { peakRatio } from '@globalts/problems';
import { describeProblem, OWN_BUDGET, type BenchProblem } from './problem';
import type { Plan } from './plan';
import { traceFront } from './front-trial';
import { SimulatedClock } from './simulated-clock';
import { CallCounter, type Trace } from './call-counter';

/** One optimizer with one seed and budget. */
interface TrialTerms extends Partial<Pick<Plan, 'workers' | 'uneven' | 'unordered'>> {
  /** Undefined for the default. */
  readonly optimizer: string | undefined;
  readonly seed: number;
  /** Evaluations per variable, or with `workers` rounds. */
  readonly budget: number;
  readonly precision: number;
}

export interface Assignment extends TrialTerms {
  /** A place in the plan's list of problems. */
  readonly problem: number;
}

/** The scorecard passes that of another build. */
type Minimize = typeof ownMinimize;

export const nameOf = (optimizer: string | undefined) => optimizer ?? 'default';

async function isFeasible({ inequalities = [], equalities = [] }: BenchProblem, x: number[]) {
  const levels = (constraints: readonly Objective[]) =>
    Promise.all(constraints.map(async (constraint) => constraint(structuredClone(x))));
  return (
    (await levels(inequalities)).every((g) => g <= 0) &&
    (await levels(equalities)).every((h) => Math.abs(h) <= DEFAULT_EQUALITY_TOLERANCE)
  );
}

/** An answer that brings its own constraints is scored only where they hold. */
function valueIn(answer: Answer): number {
  if (typeof answer !== 'object') return answer;
  const { value = NaN, residuals, inequalities = [], equalities = [] } = answer;
  const levels = { inequalities: Array.from(inequalities), equalities: Array.from(equalities) };
  if (violationOf(levels, DEFAULT_EQUALITY_TOLERANCE) > 0) return NaN;
  return residuals ? sumOfSquares(Array.from(residuals)) : value;
}

/** Enters every call in the counter. Failed and infeasible points cost a call and earn nothing. */
function counted(
  objective: Objective<number[], Answer>,
  problem: BenchProblem,
  counter: CallCounter,
  onEnd: () => void,
): Objective<number[], Answer> {
  const isConstrained =
    Boolean(problem.inequalities?.length) || Boolean(problem.equalities?.length);
  const record = (value: number) => {
    counter.record(value);
    if (counter.remaining === 0) onEnd();
  };
  const fail = (error: unknown) => {
    record(NaN);
    throw error;
  };
  return (x) => {
    const point = isConstrained ? structuredClone(x) : x;
    const judge = (answer: Answer) => {
      const value = valueIn(answer);
      return andThen(
        !isConstrained || (counter.isImprovedBy(value) && isFeasible(problem, point)),
        (ok) => {
          record(ok ? value : NaN);
          return answer;
        },
      );
    };
    let value;
    try {
      value = objective(x);
    } catch (error) {
      fail(error);
    }
    return isPromise(value) ? value.then(judge, fail) : judge(value as Answer);
  };
}

function disturbed(
  objective: Objective<number[], Answer>,
  { noise = (height) => height, label: { minimum = 0 } }: BenchProblem,
  seed: number,
): Objective {
  const random = new Random(seed, -2);
  return (x) => minimum + noise((objective(x) as number) - minimum, random.normal());
}

/** Each call takes a round on a simulated clock, or if uneven from 2/11 to 20/11 of one. */
function inRounds(
  objective: Objective<number[], Answer>,
  { workers = 1, uneven, seed }: TrialTerms,
  counter: CallCounter,
  onEnd: () => void,
): Objective<number[], Answer> {
  const [clock, random] = [new SimulatedClock(workers), new Random(seed, -3)];
  return async (x) => {
    await clock.wait(uneven ? random.between(1, 10) / 5.5 : 1);
    counter.skipTo((Math.ceil(clock.now) - 1) * workers + 1);
    if (counter.remaining === 0) onEnd();
    return objective(x);
  };
}

/** Such a run is a poor result, not a fault. Each build has a class of its own, so the name tells. */
function foundNoValidPoint(error: Error & Pick<RunError, 'result' | 'point'>): boolean {
  return error.name === 'RunError' && !error.result && !error.point && !('cause' in error);
}

/** One whole run, which is judged by the minima that it lists. */
async function listPeaks(
  { label, bounds, peaks }: BenchProblem & Required<Pick<BenchProblem, 'peaks'>>,
  { optimizer, seed, budget, precision, workers }: TrialTerms,
  signal: AbortSignal | undefined,
  minimize: Minimize,
): Promise<Trace> {
  const maxEvaluations =
    budget === OWN_BUDGET ? peaks.budget : budget * (workers ?? label.dimension);
  const counter = new CallCounter(maxEvaluations, label, precision);
  const objective = (x: number[]) => {
    const value = peaks.objective(x);
    counter.record(value);
    return value;
  };
  const options = {
    bounds,
    optimizer,
    seed,
    maxEvaluations,
    signal,
    threads: 1,
    parallelism: workers,
  };
  const { minima } = await minimize(objective, options);
  return {
    ...counter.trace,
    peakRatio: peakRatio(
      peaks,
      minima.map(({ x }) => x),
    ),
  };
}

/** Restarts the optimizer until the budget is spent or every target is reached. */
export async function runTrial(
  problem: BenchProblem,
  assignment: TrialTerms,
  interruption?: AbortSignal,
  minimize = ownMinimize,
): Promise<Trace> {
  const { label, bounds, variables, inequalities, equalities, program, peaks } = problem;
  if (peaks) return listPeaks({ ...problem, peaks }, assignment, interruption, minimize);
  const { optimizer, seed: firstSeed, budget, precision, workers, unordered } = assignment;
  const counter = new CallCounter(budget * (workers ?? label.dimension), label, precision);
  if (problem.tradeOff) {
    const terms = {
      optimizer,
      seed: firstSeed,
      threads: 1,
      parallelism: workers,
      signal: interruption,
    };
    await traceFront(problem.tradeOff, counter, terms, minimize);
    return counter.trace;
  }
  // A `target` would tell the optimizer the minimum, so the run is ended from outside instead.
  const end = new AbortController();
  const stop = () => end.abort();
  const evaluator =
    program && (await offMainThread(withDefaults({ program }), undefined, nodePlatform));
  const measure =
    problem.objective ?? (((x) => evaluator?.evaluate(coordinatesOf(x), USUAL_TERMS)) as Objective);
  const coordinatesOf = (x: object) =>
    Object.entries(x).map(([name, value]: [string, number]) => {
      const variable = variables?.[name];
      return variable && 'choices' in variable ? variable.choices.indexOf(value) : value;
    });
  const scored = problem.noise
    ? disturbed(measure, problem, firstSeed)
    : counted(measure, problem, counter, stop);
  const objective = workers === undefined ? scored : inRounds(scored, assignment, counter, stop);
  const options = {
    ...(variables ? { variables } : { bounds }),
    inequalities,
    equalities,
    optimizer,
    threads: 1,
    parallelism: workers,
    ordered: !unordered,
    signal: end.signal,
  };
  const restartSeeds = new Random(firstSeed, -1);

  interruption?.addEventListener('abort', stop);
  let seed = firstSeed;
  try {
    if (problem.noise) {
      const terms = { ...options, seed, noisy: true, maxEvaluations: counter.remaining };
      const { x, evaluations } = await minimize(scored, terms);
      counter.skipTo(evaluations);
      counter.record(valueIn(await measure(x)));
      return counter.trace;
    }
    for (; counter.remaining > 0 && !interruption?.aborted; seed = restartSeeds.integer(2 ** 32)) {
      const maxEvaluations = counter.remaining;
      await minimize(objective, { ...options, seed, maxEvaluations }).catch((error: unknown) => {
        if (!foundNoValidPoint(error as RunError)) throw error;
      });
      // An optimizer that evaluates nothing would be restarted for ever.
      if (counter.remaining === maxEvaluations) break;
    }
    return counter.trace;
  } catch (error) {
    throw new RunError(
      `${nameOf(optimizer)} on ${describeProblem(label)} with the seed ${seed}: ${messageOf(error)}`,
    );
  } finally {
    interruption?.removeEventListener('abort', stop);
    await evaluator?.close();
  }
}

/** Throws the InputError that a trial would, without a call of any objective. */
export async function checkOptimizer(
  optimizer: string | undefined,
  { bounds, tradeOff }: BenchProblem,
): Promise<void> {
  const options = { bounds, optimizer, threads: 1, maxEvaluations: 1, seed: 1 };
  await ownMinimize(() => ({ a: 0, b: 0 }), { ...options, goal: tradeOff ? ['a', 'b'] : 'a' });
}
