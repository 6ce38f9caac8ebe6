import type { Result } from './result';

/** The problem, options or config cannot be used. It is raised before any evaluation. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The run began and could not finish. */
export class RunError extends Error {
  override readonly name = 'RunError';
  /** Where the objective failed, if that ended the run. */
  readonly point: unknown;
  /** The best that was found until then, if any point succeeded. */
  readonly result: Result<unknown> | undefined;

  constructor(
    message: string,
    details: { point?: unknown; cause?: unknown; result?: Result<unknown> } = {},
  ) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.point = details.point;
    this.result = details.result;
  }
}
