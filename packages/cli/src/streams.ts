type Write = (...chunk: unknown[]) => boolean;

/** Sends every write through `handler` until the returned function is called. */
export function intercept(
  stream: NodeJS.WritableStream,
  handler: (write: Write, ...chunk: unknown[]) => boolean,
): () => void {
  const write = stream.write.bind(stream) as Write;
  stream.write = (...chunk: unknown[]) => handler(write, ...chunk);
  return () => (stream.write = write);
}

/** What the objective prints must not mix with the result. Worker threads write through here too. */
export async function withStdoutOnStderr<T>(work: () => Promise<T>): Promise<T> {
  const restore = intercept(process.stdout, (_, ...chunk) => {
    (process.stderr.write as Write)(...chunk);
    // A writer that was told to wait would wait for stdout, which never drains.
    return true;
  });
  try {
    return await work();
  } finally {
    restore();
  }
}
