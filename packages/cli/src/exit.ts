import { InputError, RunError } from '@globalts/core';
import { messageOf } from '@globalts/core/runtime';
import { CommanderError } from 'commander';

export const Exit = { failed: 1, badInput: 2, interrupted: 130 } as const;

/** Tells the user what went wrong, without a stack trace. */
export function exitCodeOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : Exit.badInput;

  // A queue's URL may have been typed where a file belongs.
  process.stderr.write(`error: ${messageOf(error).replace(/:\/\/\S*@/g, '://***@')}\n`);
  if (error instanceof RunError && error.result) {
    const { value, x, evaluations } = error.result;
    process.stderr.write(
      `The best of ${evaluations} evaluations was ${value} at ${JSON.stringify(x)}.\n`,
    );
  }
  if (process.exitCode === Exit.interrupted) return Exit.interrupted;
  return error instanceof InputError ? Exit.badInput : Exit.failed;
}
