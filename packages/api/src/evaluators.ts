import type { Evaluator } from '@globalts/core';
import { assemble, type Blueprint } from '@globalts/core/runtime';
import type { KeptFolders, ProblemContext, Program } from '@globalts/evaluators';
import { MAX_PARALLELISM } from './options';

/** A run's evaluator with those in its slots, each begun and closed once. */
export class EvaluatorChain {
  /** The innermost first. */
  private readonly members: Evaluator[] = [];

  static async open(blueprint: Blueprint, context: ProblemContext): Promise<EvaluatorChain> {
    const chain = new EvaluatorChain();
    try {
      await chain.begin(blueprint, context);
    } catch (error) {
      await chain.close().catch(() => undefined);
      throw error;
    }
    return chain;
  }

  get outermost(): Evaluator {
    return this.members[this.members.length - 1];
  }

  /** An evaluator that does not say has as many as the one that it wraps. */
  get workers(): number {
    const workers = this.members.findLast((member) => member.workers >= 1)?.workers ?? 1;
    return Math.min(Math.floor(workers), MAX_PARALLELISM);
  }

  get capacity(): number | undefined {
    return this.members.findLast(({ capacity }) => capacity !== undefined)?.capacity;
  }

  evaluate(...request: Parameters<Evaluator['evaluate']>): ReturnType<Evaluator['evaluate']> {
    return this.outermost.evaluate(...request);
  }

  readonly placeShard: Evaluator['placeShard'] = (isBuiltIn) =>
    this.members.findLast((member) => 'placeShard' in member)?.placeShard?.(isBuiltIn);

  /** Takes the result's point. Nothing unless a program's evaluations had folders. */
  keepFolders(best: readonly number[]): KeptFolders | undefined {
    const program = this.members.find((member): member is Program => 'keepFolders' in member);
    return program?.keepFolders(best);
  }

  async close(): Promise<void> {
    const member = this.members.pop();
    if (!member) return;
    try {
      await member.close?.();
    } finally {
      await this.close();
    }
  }

  /** From the inside out, so that a constructor can read the `workers` of the evaluator in its slot. */
  private async begin(blueprint: Blueprint, context: ProblemContext): Promise<Evaluator> {
    const inner = new Map<string, Evaluator>();
    for (const [name, child] of Object.entries(blueprint.slots))
      if (child?.role === 'Evaluator')
        inner.set(name, closingOnce(await this.begin(child, context)));
    const evaluator = assemble(blueprint, 'Evaluator', inner);
    this.members.push(evaluator);
    await evaluator.beginRun?.(context);
    return evaluator;
  }
}

/** A wrapper may close the evaluator in its slot, or leave that to the run. */
function closingOnce(evaluator: Evaluator): Evaluator {
  const close = evaluator.close?.bind(evaluator);
  let closing: Promise<void> | undefined;
  if (close) Reflect.set(evaluator, 'close', () => (closing ??= (async () => close())()));
  return evaluator;
}
