import { Exit } from './exit';

let signal: AbortSignal | undefined;

/** Fires at Ctrl-C or SIGTERM. A second one ends the process without waiting. */
export function interruption(): AbortSignal {
  return (signal ??= listen());
}

function listen(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => {
      if (controller.signal.aborted) process.exit(Exit.interrupted);
      process.exitCode = Exit.interrupted;
      controller.abort();
    });
  }
  return controller.signal;
}
