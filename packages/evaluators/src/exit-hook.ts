import { onExit } from 'signal-exit';

const ignore = () => undefined;
let hooks = 0;

/** Calls `action` if the process ends, until the returned function is called. */
export function whenExiting(action: () => void): () => void {
  // Node ignores this signal, so that a write fails with a message. The hook alone would die of it.
  if (hooks++ === 0) process.on('SIGXFSZ', ignore);
  const remove = onExit(action);
  return () => {
    remove();
    if (--hooks === 0) process.off('SIGXFSZ', ignore);
  };
}
