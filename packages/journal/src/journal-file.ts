import { open, readFile, rename, rm, truncate, writeFile, type FileHandle } from 'node:fs/promises';
import { InputError } from '@globalts/core';
import {
  isRecord,
  keyOf,
  messageOf,
  type Journal,
  type JournalRecord,
  type KnownRecord,
} from '@globalts/core/runtime';
import { differenceFrom, type RunRequest } from './compare';
import { headerLine, knownLine, RETRY, type Header } from './format';
import { lockJournal } from './lock';
import { readJournal, type JournalContents } from './read';
import { JournalWriter, type JournalHandle } from './writer';

/** A killed process loses nothing that it has written. This bounds what a power cut can take. */
const SYNC_MS = 1000;
const LINES_AT_ONCE = 1000;

export interface JournalOptions {
  /** The user vouches that an edited objective still gives the recorded values. */
  readonly sameProblem: boolean;
  readonly retryFailed: boolean;
  /** How long to wait for another process to let go of it. */
  readonly waitSeconds?: number;
  readonly warn: (message: string) => void;
}

/** A journal that this process holds for one run. Nothing is changed in it before `begin`. */
export class JournalFile {
  private file: FileHandle | undefined = undefined;
  private sink: JournalWriter | undefined = undefined;
  private syncTimer: NodeJS.Timeout | undefined = undefined;

  private constructor(
    private readonly path: string,
    readonly contents: JournalContents & { exists: boolean },
    private readonly options: JournalOptions,
    private readonly unlock: () => void,
  ) {}

  /** Throws an InputError if the file is in use, is no journal, or belongs to another run. */
  static async claim(
    path: string,
    request: RunRequest,
    options: JournalOptions,
  ): Promise<JournalFile> {
    const unlock = await lockJournal(path, options.waitSeconds);
    try {
      const contents = await readJournal(path);
      const corrected = withCorrectedNames(contents, request);
      contents.records.close();
      const journal = new JournalFile(
        path,
        { ...contents, header: corrected ?? contents.header },
        options,
        unlock,
      );
      journal.check(request);
      if (!corrected) return journal;
      await replaceHeader(path, corrected);
      return new JournalFile(path, await readJournal(path), options, unlock);
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /** Absent for a new journal. */
  get header(): Header | undefined {
    return this.contents.header;
  }

  /** Appends whole lines. It is for after `begin`. */
  write(text: string): void {
    this.sink?.write(text);
  }

  /** Stores those of the given points that are new, and returns all. It is for after `begin`. */
  keepKnown(given: readonly KnownRecord[]): KnownRecord[] {
    const byPoint = (records: readonly KnownRecord[]) =>
      new Map(records.map((record) => [keyOf(record.x), record]));
    const stored = byPoint(this.contents.known);
    const fresh = [...byPoint(given)].flatMap(([key, record]) => {
      const old = stored.get(key);
      return old && knownLine(old) === knownLine(record) ? [] : record;
    });
    for (let from = 0; from < fresh.length; from += LINES_AT_ONCE)
      this.write(
        fresh
          .slice(from, from + LINES_AT_ONCE)
          .map(knownLine)
          .join(''),
      );
    return [...this.contents.known, ...fresh];
  }

  /** Opens the file for appending. */
  async open(): Promise<JournalHandle> {
    const file = await open(this.path, 'a').catch((error: unknown) => {
      throw new InputError(`${this.path}: the journal cannot be written (${messageOf(error)}).`);
    });
    this.file = file;
    return { path: this.path, descriptor: file.fd };
  }

  /** Mends a torn end, and writes the header of a new journal. */
  async begin(handle: JournalHandle, header: Header): Promise<Journal> {
    const { records, commits, summary, budgets, memos, stillLost, soundBytes, endsInLineBreak } =
      this.contents;
    const sink = (this.sink = new JournalWriter(handle));
    // Windows does not shorten a file through a handle that appends.
    await truncate(this.path, soundBytes);
    if (!this.header) sink.write(headerLine(header));
    else if (!endsInLineBreak) sink.write('\n');
    if (stillLost.length > 0) {
      sink.addRevision({ withdrawn: stillLost });
      records.revise(stillLost, 'withdrawn');
    }
    if (this.options.retryFailed && records.hasBreakdowns) {
      sink.write(`${JSON.stringify(RETRY)}\n`);
      records.dropBreakdowns();
    }
    records.compact();
    this.syncTimer = setInterval(() => void this.sync(), SYNC_MS).unref();
    return {
      records,
      memos,
      commits,
      summary,
      budgets,
      sink,
      warn: (message) => this.options.warn(`${this.path}: ${message}`),
    };
  }

  async close(): Promise<void> {
    clearInterval(this.syncTimer);
    this.sink?.close();
    await this.sync();
    await this.file?.close();
    this.contents.records.close();
    // A run that could not start leaves no file behind.
    if (this.file && !this.syncTimer && !this.contents.exists) await rm(this.path, { force: true });
    this.unlock();
  }

  private async sync(): Promise<void> {
    // A disk that fails here fails the next write too, which ends the run with a message.
    await this.file?.datasync().catch(() => undefined);
  }

  private check(request: RunRequest): void {
    const { path, header } = this;
    const { sameProblem, warn } = this.options;
    if (!header) return;
    const refuse = (reason: string, remedy: string) =>
      new InputError(
        `${path}: the journal belongs to another run: ${reason}. It was left as it is. ${remedy}`,
      );

    const { command } = sameProblem ? header.problem : request.problem;
    const difference = differenceFrom(header, {
      ...request,
      problem: { ...request.problem, command },
    });
    if (difference !== undefined)
      throw refuse(
        difference,
        `Restore that, or name a new journal. With --known ${path} (the option known), a new run uses these evaluations without paying for them again.`,
      );

    const { kind, source } = request.problem;
    if (
      source !== header.problem.source &&
      !sameProblem &&
      ![kind, header.problem.kind].includes('study')
    ) {
      // A function's text says little: it may be a wrapper, or close over other data.
      if (kind !== 'function') {
        throw refuse(
          "the objective's source has changed",
          'If its values are still the same, add --same-problem (sameProblem: true); otherwise name a new journal.',
        );
      }
      warn(
        `${path}: the objective's source is not the one that the journal was begun with. Its records are used all the same.`,
      );
    }

    const { damagedLines } = this.contents;
    if (damagedLines.length > 0)
      warn(`${path}:${damagedLines[0]}: ${damagedLines.length} damaged line(s) were passed over.`);
  }
}

/**
 * A misspelt goal or constraint shows only in the first answer, which has been paid for by then.
 * Returns the header with the new names, if no record has all that the old one asks for.
 */
function withCorrectedNames({ header, records }: JournalContents, request: RunRequest) {
  if (!header || records.length === 0) return undefined;
  const { goal = 'value', limits = [] } = header.problem;
  const names = [goal, ...limits.map(({ name }) => name)];
  const hasAll = ({ outcome }: JournalRecord) =>
    names.every((name) =>
      name === 'value'
        ? !isRecord(outcome) || (outcome.value ?? outcome.residuals) !== undefined
        : isRecord(outcome) && Object.hasOwn(outcome.outputs ?? {}, name),
    );
  for (const record of records)
    if (!Number.isNaN(record.outcome) && hasAll(record)) return undefined;
  const { problem } = request;
  const isChanged =
    JSON.stringify([goal, limits]) !==
    JSON.stringify([problem.goal ?? 'value', problem.limits ?? []]);
  return isChanged
    ? {
        ...header,
        problem: {
          ...header.problem,
          goal: problem.goal,
          limits: problem.limits,
          exported: problem.exported,
        },
      }
    : undefined;
}

/** By way of a new file, so that a crash leaves one of the two whole. */
async function replaceHeader(path: string, header: Header): Promise<void> {
  const text = await readFile(path, 'utf8');
  await writeFile(`${path}.new`, headerLine(header) + text.slice(text.indexOf('\n') + 1), {
    flush: true,
  });
  await rename(`${path}.new`, path);
}
