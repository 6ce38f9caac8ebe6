import { Exit } from './exit';

/** `stopSignal` fires at the first Ctrl-C or SIGTERM, and `signal` at the second. */
export interface Interruption {
  readonly stopSignal: AbortSignal;
  readonly signal: AbortSignal;
}

let listening: Interruption | undefined;

/** A third ends the process without waiting. */
export function interruption(): Interruption {
  return (listening ??= listen());
}

function listen(): Interruption {
  const stages = [new AbortController(), new AbortController()];
  const advance = () => {
    const next = stages.find(({ signal }) => !signal.aborted);
    if (!next) process.exit(Exit.interrupted);
    process.exitCode = Exit.interrupted;
    next.abort();
  };
  process.on('SIGINT', advance).on('SIGTERM', advance);
  // Node undoes what nohup has set up. But nohup also takes the output away from the terminal.
  const isOnTerminal = process.stdout.isTTY || process.stderr.isTTY;
  process.on('SIGHUP', () => isOnTerminal && !stages[0].signal.aborted && advance());
  return { stopSignal: stages[0].signal, signal: stages[1].signal };
}
