import { InputError, type Evaluator, type Measure } from '@globalts/core';
import { MAX_THREADS, measureOf } from '@globalts/core/runtime';
import { z } from 'zod';
import type { ProblemContext } from '../context';
import type { KeptFolders } from './folders';
import type { Processes } from './processes';

const parameters = z.object({
  workers: z
    .int()
    .min(1)
    .max(MAX_THREADS)
    .optional()
    .describe('How many copies run at once; as many as `parallelism` by default.'),
  command: z
    .union([z.array(z.string()).min(1), z.string().regex(/\S/)])
    .optional()
    .describe(
      "The program and its arguments, as a list or apart by spaces; the problem's by default.",
    ),
  persistent: z
    .union([z.boolean(), z.literal('tagged')])
    .optional()
    .describe(
      'Whether one process answers many points, and with "tagged" by their ids; as the problem says by default.',
    ),
});

export class Program implements Evaluator {
  static readonly description = 'Runs an external program, for each point or for each worker.';
  static readonly parameters = parameters;

  readonly workers: number;
  readonly capacity: number;
  private processes: Processes | undefined = undefined;
  private measure: Measure | undefined = undefined;

  constructor({ workers }: z.output<typeof parameters>) {
    this.workers = workers ?? 1;
    this.capacity = workers ?? Infinity;
  }

  /** By now `command` and `persistent` are part of the problem, which a journal must know. */
  async beginRun(context: ProblemContext): Promise<void> {
    const { problem, terms } = context;
    if (!problem.program) {
      throw new InputError(
        'The evaluator Program needs a command: give it the parameter command, or the problem as { command }.',
      );
    }
    const { Processes } = await import('./processes');
    const processes = (this.processes = new Processes(problem.program, context));
    this.measure = measureOf(problem, terms, (x) => processes.evaluate(x));
  }

  /** Takes the result's point. Nothing unless each evaluation had a folder. */
  keepFolders(best: readonly number[] | undefined): KeptFolders | undefined {
    return this.processes?.keepFolders(best);
  }

  evaluate(x: number[]): ReturnType<Measure> {
    if (!this.measure) throw new Error('Program evaluates only within a run.');
    return this.measure(x);
  }

  async close(): Promise<void> {
    await this.processes?.close();
  }
}
