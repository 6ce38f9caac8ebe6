import { EvaluatorError } from '@globalts/core';

/** Some answers that a run has used may not be those of their points. */
export class ShiftedAnswers extends EvaluatorError {
  constructor(
    message: string,
    readonly points: readonly (readonly number[])[],
  ) {
    super(message);
  }
}
