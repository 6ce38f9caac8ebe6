import { Exit } from './exit';

/** Fires at Ctrl-C or SIGTERM. A second one ends the process without waiting. */
export function interruption(): AbortSignal {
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
