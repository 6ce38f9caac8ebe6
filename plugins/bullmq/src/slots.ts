import { EvaluatorError, FailedPoint, RunError, type Outcome } from '@globalts/core';
import { messageOf } from './messages';
import type { Order, Terms, Verdict } from './protocol';
import { pack } from './values';

/** A copy of the problem that evaluates off the main thread, which must stay free to renew locks. */
export interface LoadedProblem {
  readonly fingerprint: string;
  evaluate(x: number[], terms: Terms): Promise<Outcome>;
  close(): Promise<void>;
}

/** A copy for each thread, so that one evaluation can be ended without harm to the others. */
export class Slots {
  readonly fingerprint: string;
  private readonly all: Set<LoadedProblem>;

  private constructor(
    private readonly idle: LoadedProblem[],
    private readonly loadProblem: () => Promise<LoadedProblem>,
  ) {
    this.fingerprint = idle[0].fingerprint;
    this.all = new Set(idle);
  }

  static async open(count: number, loadProblem: () => Promise<LoadedProblem>): Promise<Slots> {
    // A faulty problem is found by the first, before the others start.
    const first = await loadProblem();
    const others = await Promise.all(Array.from({ length: count - 1 }, loadProblem));
    return new Slots([first, ...others], loadProblem);
  }

  /** Resolves to nothing if the signal ended the evaluation. Rejects if the worker cannot go on. */
  async evaluate(order: Order, signal: AbortSignal): Promise<Verdict | undefined> {
    const copy = this.idle.pop() ?? (await this.replacement());
    const verdict = signal.aborted ? undefined : await verdictOn(order, copy, signal);
    if (verdict) {
      this.idle.push(copy);
    } else {
      await copy.close();
      this.all.delete(copy);
    }
    return verdict;
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((copy) => copy.close()));
  }

  private async replacement(): Promise<LoadedProblem> {
    const copy = await this.loadProblem();
    this.all.add(copy);
    if (copy.fingerprint !== this.fingerprint)
      throw new RunError("The problem's files have changed since the worker started. Restart it.");
    return copy;
  }
}

function verdictOn({ x, terms }: Order, copy: LoadedProblem, signal: AbortSignal) {
  return new Promise<Verdict | undefined>((resolve) => {
    signal.addEventListener('abort', () => resolve(undefined));
    copy.evaluate(x, terms).then(
      (outcome) => resolve({ outcome: pack(outcome) }),
      (error: unknown) => resolve({ error: kindOf(error), message: messageOf(error) }),
    );
  });
}

function kindOf(error: unknown) {
  if (error instanceof FailedPoint) return 'point';
  return error instanceof EvaluatorError ? 'evaluator' : 'objective';
}
