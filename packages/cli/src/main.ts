#!/usr/bin/env node
import { exitCodeOf } from './exit';
import { createProgram } from './program';

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => undefined);

try {
  await createProgram().parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}

// The objective may have left timers or sockets open.
await Promise.all(
  [process.stdout, process.stderr].map(
    (stream) => new Promise((resolve) => stream.write('', resolve)),
  ),
);
process.exit();
