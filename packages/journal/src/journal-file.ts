import {
  appendFile,
  open,
  readFile,
  realpath,
  rename,
  rm,
  truncate,
  writeFile,
  type FileHandle,
} from 'node:fs/promises';
import { InputError } from '@globalts/core';
import {
  messageOf,
  toJson,
  type Journal,
  type JournalRecord,
  type KnownRecord,
} from '@globalts/core/runtime';
import { withCorrectedNames, withTermsOf } from './allowed-changes';
import { differenceFrom, type RunRequest } from './compare';
import { answerLine, headerLine, knownLine, recordLine, RETRY, type Header } from './format';
import { changesTo, surplusOver } from './known';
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
  /** In a study the bounds, the limits, the requirements, the starts and the parallelism may change. */
  readonly isStudy?: boolean;
  /** How long to wait for another process to let go of it. */
  readonly waitSeconds?: number;
  readonly warn: (message: string) => void;
}

/** A journal that this process holds for one run. Nothing is changed in it before `begin`. */
export class JournalFile {
  /** Why its records may not be those of this objective. The result has to say so. */
  doubt: string | undefined = undefined;
  /** Whether a study is opened under other terms than it last had. */
  hasChanged = false;
  private file: FileHandle | undefined = undefined;
  private sink: JournalWriter | undefined = undefined;
  private syncTimer: NodeJS.Timeout | undefined = undefined;

  private constructor(
    private readonly path: string,
    public contents: JournalContents & { exists: boolean },
    private readonly options: JournalOptions,
    private readonly unlock: () => void,
  ) {}

  /** Throws an InputError if the file is in use, is no journal, or belongs to another run. */
  static async claim(
    path: string,
    request: RunRequest,
    options: JournalOptions,
  ): Promise<JournalFile> {
    const unlock = await lockJournal(
      path,
      options.waitSeconds,
      ['function', 'module'].includes(request.problem.kind),
    );
    try {
      const contents = await readJournal(path);
      const corrected = options.isStudy ? undefined : withCorrectedNames(contents, request);
      contents.records.close();
      const journal = new JournalFile(
        path,
        { ...contents, header: corrected ?? contents.header },
        options,
        unlock,
      );
      journal.check(request);
      if (!corrected) return journal;
      const text = await readFile(path, 'utf8');
      await journal.replace(headerLine(corrected) + text.slice(text.indexOf('\n') + 1));
      return journal;
    } catch (error) {
      unlock();
      throw error;
    }
  }

  /** Absent for a new journal. */
  get header(): Header | undefined {
    return this.contents.header;
  }

  /** Appends whole lines. It is for before `open`. */
  async append(text: string): Promise<void> {
    const { soundBytes, endsInLineBreak } = this.contents;
    await truncate(this.path, soundBytes);
    await appendFile(this.path, endsInLineBreak ? text : `\n${text}`);
    await this.reread();
  }

  /**
   * Writes a study's journal anew, under the present terms. Every trial, answer and known point stays.
   * What the last optimizer asked for gives way to `earlier`. It is for before `open`.
   */
  async restart(
    request: RunRequest,
    restartedAt: number,
    earlier: readonly JournalRecord[],
  ): Promise<void> {
    const { header, known, trials, summary } = this.contents;
    if (!header) return;
    const parallelism = request.parallelism ?? header.parallelism;
    const lines = [
      headerLine({ ...request, seed: header.seed, parallelism, restartedAt }),
      known.map(knownLine),
      trials.map((entry) =>
        'trial' in entry ? `${JSON.stringify(entry)}\n` : answerLine({ ...entry, restarts: false }),
      ),
      earlier.map(recordLine),
      `${toJson({ minima: [], options: summary?.options, seconds: summary?.seconds })}\n`,
    ];
    await this.replace(lines.flat().join(''));
    this.hasChanged = false;
  }

  /** Appends whole lines. It is for after `begin`. */
  write(text: string): void {
    this.sink?.write(text);
  }

  /** Stores those of the given points that are new, and returns all. It is for after `begin`. */
  keepKnown(given: readonly KnownRecord[], isNoisy = false): KnownRecord[] {
    const { known } = this.contents;
    const fresh = isNoisy ? surplusOver(known, given) : changesTo(known, given);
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

  /** By way of a new file, so that a crash leaves one of the two whole. */
  private async replace(text: string): Promise<void> {
    const path = await realpath(this.path);
    this.contents.records.close();
    await writeFile(`${path}.new`, text, { flush: true });
    await rename(`${path}.new`, path);
    await this.reread();
  }

  private async reread(): Promise<void> {
    this.contents.records.close();
    this.contents = await readJournal(this.path);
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

    const isVouchedFor =
      sameProblem || [request.problem.kind, header.problem.kind].includes('study');
    const { command } = sameProblem ? header.problem : request.problem;
    const { wiring } = isVouchedFor ? header.problem : request.problem;
    const now = { ...request, problem: { ...request.problem, command, wiring } };
    const isFree =
      this.options.isStudy === true && header.problem.bounds.length === now.problem.bounds.length;
    const difference = differenceFrom(header, isFree ? withTermsOf(header, now) : now);
    const formulas = [header, request].map(({ problem }) =>
      JSON.stringify(problem.wiring?.outputs),
    );
    this.hasChanged =
      isFree && (differenceFrom(header, now) !== undefined || formulas[0] !== formulas[1]);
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
      this.doubt = `${path}: the objective's source is not the one that the journal was begun with. Its records are used all the same.`;
      warn(this.doubt);
    }

    const { damagedLines } = this.contents;
    if (damagedLines.length > 0)
      warn(`${path}:${damagedLines[0]}: ${damagedLines.length} damaged line(s) were passed over.`);
  }
}
