import { setMaxListeners } from 'node:events';
import { Tinypool } from 'tinypool';
import { countFrom, planOf, type BenchSettings, type Plan } from './plan';
import type { BenchProblem } from './problem';
import { reportOn, type Report, type Trial } from './statistics';
import { loadProblems } from './suites';
import type { Trace } from './call-counter';
import { checkOptimizer, nameOf, runTrial, type Assignment } from './trial';

// A file of the built package, in which everything lies in one folder.
const WORKER = new URL('./bench-worker.js', import.meta.url);
const TERMINATE_TIMEOUT_MS = 1000;

/** A benchmark whose input is checked, and of which nothing has been evaluated yet. */
export class Benchmark {
  private constructor(
    private readonly plan: Plan,
    private readonly problems: readonly BenchProblem[],
    private readonly assignments: readonly Assignment[],
  ) {}

  static async prepare(suites: readonly string[], settings: BenchSettings): Promise<Benchmark> {
    const plan = planOf(suites, settings);
    const problems = await loadProblems(plan);
    const optimizers = plan.optimizer.length > 0 ? plan.optimizer : [undefined];
    const oneOfEachSize = new Map(problems.map((problem) => [problem.label.dimension, problem]));
    for (const optimizer of optimizers)
      for (const problem of oneOfEachSize.values()) await checkOptimizer(optimizer, problem);

    const { precision, workers, uneven, unordered } = plan;
    const terms = { precision, workers, uneven, unordered };
    const assignments = plan.budget.flatMap((budget) =>
      problems.flatMap((_, problem) =>
        countFrom(plan.firstSeed, plan.seeds).flatMap((seed) =>
          optimizers.map((optimizer) => ({ optimizer, problem, seed, budget, ...terms })),
        ),
      ),
    );
    return new Benchmark(plan, problems, assignments);
  }

  /** Each trial is a function of its assignment alone, so the report is the same on any threads. */
  async run(
    interruption: AbortSignal,
    onProgress: (done: number, total: number) => void,
  ): Promise<Report> {
    const { plan, problems, assignments } = this;
    const threads = Math.min(plan.threads, assignments.length);
    const failure = new AbortController();
    const signal = AbortSignal.any([interruption, failure.signal]);
    setMaxListeners(2 * threads, signal);
    let pool: Tinypool | undefined;

    const traceOf = (assignment: Assignment): Promise<Trace> => {
      const problem = problems[assignment.problem];
      // A thread that is ended cannot clean up its child processes, so programs start from here.
      if (threads === 1 || problem.program) return runTrial(problem, assignment, signal);
      pool ??= new Tinypool({
        filename: WORKER.href,
        minThreads: threads,
        maxThreads: threads,
        terminateTimeout: TERMINATE_TIMEOUT_MS,
      });
      return pool.run([plan, assignment], { signal }) as Promise<Trace>;
    };

    const trials: Trial[] = [];
    const waiting = assignments.entries();
    let done = 0;
    const lane = async () => {
      for (const [i, assignment] of waiting) {
        const { optimizer, problem, seed, budget } = assignment;
        const trace = await traceOf(assignment);
        signal.throwIfAborted();
        const { label } = problems[problem];
        trials[i] = { optimizer: nameOf(optimizer), problem: label, seed, budget, ...trace };
        onProgress(++done, assignments.length);
      }
    };
    await Promise.all(
      Array.from({ length: threads }, () => lane().catch((error: unknown) => failure.abort(error))),
    );
    // A thread that will not end is left behind; the report does not depend on it.
    await pool?.destroy().catch(() => undefined);

    if (interruption.aborted)
      throw new Error(`Interrupted after ${done} of ${assignments.length} trials.`);
    failure.signal.throwIfAborted();
    return { ...reportOn(trials, plan.precision), workers: plan.workers };
  }
}
