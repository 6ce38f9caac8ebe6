import { EvaluatorError } from '@globalts/core';
import { quote } from '@globalts/core/runtime';

/** Some answers that a run has used may belong to other points. */
export class ShiftedAnswers extends EvaluatorError {
  constructor(
    surplus: string,
    readonly points: readonly (readonly number[])[],
  ) {
    super(
      `The program printed ${quote(surplus)} without being asked, so its answers cannot be matched to the points. Its ${points.length} answers are withdrawn. Use persistent: "tagged", or print one number for each point and send all else to stderr.`,
    );
  }
}
