// `globalts pipe`: a run whose functions live in the parent process. docs/reference/pipe.md has the protocol.
import { createInterface } from 'node:readline';
import { minimize, RunError, InputError, type MinimizeOptions, type Result } from '@globalts/api';
import { isRecord, messageOf, quote } from '@globalts/core/runtime';
import { renderReport } from '@globalts/report';
import { z } from 'zod';
import { checkOutputs, save } from './outputs';
import { temporaryJournal } from './report';
import { withStdoutOnStderr } from './streams';

const VERSION = 1;
const ORPHAN_CHECK_MS = 1000;

/** The text of each function stands for it in a journal. */
const opening = z.strictObject({
  version: z.literal(VERSION),
  objective: z.union([z.string(), z.strictObject({ module: z.string() })]),
  inequalities: z.array(z.string()).default([]),
  equalities: z.array(z.string()).default([]),
  options: z.record(z.string(), z.unknown()).default({}),
  report: z.string().optional(),
  progress: z.boolean().default(false),
});

interface Reply {
  readonly id?: number;
  readonly answer?: unknown;
  readonly error?: string;
}

// JSON has no NaN or Infinity.
const TAG = '$number';
const tagging = (_: string, value: unknown) =>
  typeof value === 'number' && !Number.isFinite(value) ? { [TAG]: String(value) } : value;
const untagging = (_: string, value: unknown) =>
  isRecord(value) && TAG in value ? Number(value[TAG]) : value;

function parse(line: string): unknown {
  try {
    return JSON.parse(line, line.includes(TAG) ? untagging : undefined);
  } catch {
    throw new InputError(`Each line must be JSON; received ${quote(line)}.`);
  }
}

/** The other side of the pipes. */
class Parent {
  readonly end = new AbortController();
  readonly opening: Promise<string | undefined>;
  private readonly write = process.stdout.write.bind(process.stdout);
  private readonly waiting = new Map<number | undefined, (reply: Reply) => void>();
  private calls = 0;

  constructor() {
    const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
    this.opening = new Promise((resolve) => {
      lines.once('close', () => resolve(undefined));
      lines.once('line', (line) => {
        resolve(line);
        lines.on('line', (next) => this.hear(next));
      });
    });
    lines.on('close', () => this.end.abort());
    // The parent's own children may hold the pipe open after it has died.
    const { ppid } = process;
    setInterval(() => process.ppid !== ppid && this.end.abort(), ORPHAN_CHECK_MS).unref();
  }

  send(message: object): void {
    this.write(`${JSON.stringify(message, tagging)}\n`);
  }

  /** The function that the parent knows by this number. */
  function(call: number, text: string): (x: unknown) => Promise<number> {
    const remote = (x: unknown) =>
      new Promise<number>((resolve, reject) => {
        const id = ++this.calls;
        this.waiting.set(id, ({ answer, error }) =>
          error === undefined ? resolve(answer as number) : reject(new Error(error)),
        );
        this.send({ id, call, x });
      });
    return Object.assign(remote, { toString: () => text });
  }

  private hear(line: string): void {
    try {
      const reply = parse(line);
      if (isRecord(reply) && reply.stop === true) {
        this.end.abort();
        return;
      }
      const { id } = isRecord(reply) ? (reply as Reply) : {};
      const take = this.waiting.get(id);
      if (!take) throw new InputError(`This answers no open call: ${quote(line)}.`);
      this.waiting.delete(id);
      take(reply as Reply);
    } catch (error) {
      this.end.abort(error);
    }
  }
}

export async function pipe(): Promise<void> {
  const parent = new Parent();
  const line = await parent.opening;
  if (line === undefined) return;
  try {
    parent.send({ result: await withStdoutOnStderr(() => serve(parse(line), parent)) });
  } catch (error) {
    const kind = error instanceof InputError ? 'input' : 'run';
    const result = error instanceof RunError ? error.result : undefined;
    parent.send({ error: messageOf(error), kind, result });
  }
}

async function serve(first: unknown, parent: Parent): Promise<Result<object>> {
  const { data, error } = opening.safeParse(first);
  if (!data)
    throw new InputError(
      `The first line is no opening of version ${VERSION}: ${z.prettifyError(error)}`,
    );
  const { objective, report, progress } = data;
  const options = data.options as MinimizeOptions;
  await checkOutputs([{ flag: 'report', path: report }], [options.journal, options.known].flat());
  const journal = options.journal ?? (report === undefined ? undefined : temporaryJournal());
  const constraints = [...data.inequalities, ...data.equalities].map((text, k) =>
    parent.function(k + 1, text),
  );
  const log = (level: string) => (text: string) => parent.send({ log: text, level });
  const draw = async () =>
    report !== undefined && save(report, await renderReport(String(journal), 'minimize'));
  const { signal } = parent.end;
  const result = await minimize(
    typeof objective === 'string' ? parent.function(0, objective) : objective,
    {
      ...options,
      ...{ journal, signal },
      inequalities: constraints.slice(0, data.inequalities.length),
      equalities: constraints.slice(data.inequalities.length),
      logger: { debug: () => undefined, info: log('info'), warn: log('warning') },
      ...(progress && { onProgress: (now: object) => parent.send({ progress: now }) }),
    },
  ).catch(async (fault: unknown) => {
    // What a failed run found is worth a report, but its own error is the one to tell.
    if (fault instanceof RunError) await draw().catch(() => undefined);
    throw signal.reason instanceof InputError ? signal.reason : fault;
  });
  await draw();
  if (signal.reason instanceof InputError) throw new RunError(signal.reason.message, { result });
  return result;
}
