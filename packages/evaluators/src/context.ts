import type { EvaluatorContext } from '@globalts/core';
import type { Problem } from '@globalts/core/runtime';
import type { Finding } from './program/finders';

/** What the evaluators that load or run the problem themselves are told beyond the others. */
export interface ProblemContext extends EvaluatorContext {
  readonly problem: Problem;
  /** Where files may be kept for the user; among the temporary ones if there is no such place. */
  readonly folder?: string;
  /** Is shown where each output of a program was read, or why it was not. */
  readonly onFound?: (name: string, finding: Finding) => void;
}
