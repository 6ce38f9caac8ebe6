import type { Evaluator, Measure, Outcome } from '@globalts/core';

export class Inline implements Evaluator {
  static readonly description =
    'Calls the objective in the calling thread; asynchronous calls overlap up to the parallelism.';

  readonly workers = 1;

  evaluate(x: number[], measure: Measure): Outcome | Promise<Outcome> {
    return measure(x);
  }
}
