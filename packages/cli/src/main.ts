#!/usr/bin/env node
import { Exit, exitCodeOf } from './exit';
import { createProgram } from './program';

// A reader such as `head` may close the pipe early.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

function refuseEarlyExit(code: number): void {
  if (code === Exit.interrupted) return;
  process.stderr.write(
    'error: the problem or a module ended the process before there was a result.\n',
  );
  process.exitCode = Exit.failed;
}

process.on('exit', refuseEarlyExit);
try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
process.off('exit', refuseEarlyExit);

// The objective may have left timers or sockets open.
await Promise.all(
  [process.stdout, process.stderr].map(
    (stream) => new Promise((resolve) => stream.write('', resolve)),
  ),
);
process.exit();
