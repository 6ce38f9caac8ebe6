import { writeSync } from 'node:fs';
import {
  messageOf,
  toJson,
  type Commit,
  type JournalRecord,
  type JournalSink,
  type Memo,
  type Revision,
  type Summary,
} from '@globalts/core/runtime';
import { commitLine, recordLine } from './format';

/** An evaluation that took this long is written at once; cheaper ones are gathered. */
const COSTLY_MS = 0.5;
const LONGEST_DELAY_MS = 100;

/** A journal that is open for appending. Worker threads share the descriptor. */
export interface JournalHandle {
  readonly path: string;
  readonly descriptor: number;
  /** Whether records keep their times. */
  readonly isTimed?: boolean;
}

/** Appends whole lines in single writes, so that several threads can write to one journal. */
export class JournalWriter implements JournalSink {
  private pending = '';
  private lastFlush = performance.now();
  private failure: Error | undefined = undefined;
  private isClosed = false;

  constructor(private readonly handle: JournalHandle) {}

  addRecord(record: JournalRecord, milliseconds: number): void {
    this.pending += recordLine(
      record.time && !this.handle.isTimed ? { ...record, time: undefined } : record,
    );
    if (milliseconds >= COSTLY_MS || performance.now() - this.lastFlush >= LONGEST_DELAY_MS)
      this.flush();
  }

  addCommit(commit: Commit): void {
    this.write(commitLine(commit));
  }

  addRevision(revision: Revision): void {
    this.write(`${JSON.stringify(revision)}\n`);
  }

  addMemo(memo: Memo): void {
    this.write(`${JSON.stringify(memo)}\n`);
  }

  addSummary(summary: Summary): void {
    this.write(`${toJson(summary)}\n`);
  }

  write(text: string): void {
    this.pending += text;
    this.flush();
  }

  /** An evaluation may outlive its run, and by then the descriptor may stand for another file. */
  close(): void {
    this.isClosed = true;
  }

  flush(): void {
    if (this.isClosed) return;
    // Nothing may follow a torn line.
    if (this.failure) throw this.failure;
    this.lastFlush = performance.now();
    if (this.pending === '') return;
    const { pending } = this;
    const { descriptor, path } = this.handle;
    this.pending = '';
    try {
      const size = Buffer.byteLength(pending);
      for (let done = writeSync(descriptor, pending); done < size;)
        done += writeSync(descriptor, Buffer.from(pending), done);
    } catch (cause) {
      const message = `The journal ${path} could not be written (${messageOf(cause)}). It is intact up to there: make room, then run the same again to resume.`;
      throw (this.failure = new Error(message, { cause }));
    }
  }
}
