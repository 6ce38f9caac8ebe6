import type { Evaluator, Measure } from '@globalts/core';

export class Inline implements Evaluator {
  static readonly description =
    'Calls the objective in this thread. An asynchronous one may still have many calls under way.';

  readonly workers = 1;

  evaluate(x: number[], measure: Measure): ReturnType<Measure> {
    return measure(x);
  }
}
