import { minimize, type MinimizeOptions, type Result } from '@globalts/api';
import { Exit } from './exit';
import { createLogger } from './logger';
import { summarize } from './summary';

interface CommonFlags extends MinimizeOptions {
  readonly logLevel: string;
}

interface RunFlags extends CommonFlags {
  readonly json?: boolean;
  readonly unordered?: boolean;
}

export async function run(problem: string, { json, unordered, ...flags }: RunFlags): Promise<void> {
  await solveAndPrint(problem, { ...flags, ordered: !unordered }, json ? toJson : summarize);
}

export async function calculate({
  function: problem,
  ...flags
}: CommonFlags & { function: string }): Promise<void> {
  await solveAndPrint(problem, flags, ({ evaluations, seconds, value, localSearches }) =>
    [evaluations, Math.round(seconds * 1000), value, localSearches].join(' '),
  );
}

function toJson(result: Result): string {
  // JSON has no word for the one infinite value that a result can hold; this reads back as it.
  return JSON.stringify(result).replaceAll('"value":null', '"value":-1e999');
}

async function solveAndPrint(
  problem: string,
  { logLevel, ...options }: CommonFlags,
  render: (result: Result) => string,
): Promise<void> {
  const interruption = new AbortController();
  // Only the first signal is caught, so a second one ends even an objective that never returns.
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.once(signal, () => {
      process.exitCode = Exit.interrupted;
      interruption.abort();
    });
  }

  const logger = await createLogger(logLevel);
  const result = await withStdoutOnStderr(() =>
    minimize({ module: problem }, { ...options, logger, signal: interruption.signal }),
  );
  process.stdout.write(`${render(result)}\n`);
}

/** What the objective prints must not mix with the result. Worker threads write through here too. */
async function withStdoutOnStderr<T>(work: () => Promise<T>): Promise<T> {
  const { stdout, stderr } = process;
  const write = stdout.write.bind(stdout);
  stdout.write = (...chunk: unknown[]) => {
    Reflect.apply(stderr.write.bind(stderr), undefined, chunk);
    // A writer that was told to wait would wait for stdout, which never drains.
    return true;
  };
  try {
    return await work();
  } finally {
    stdout.write = write;
  }
}
