import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { InputError } from '@globalts/core';
import {
  messageOf,
  quote,
  type Commit,
  type KnownRecord,
  type Summary,
} from '@globalts/core/runtime';
import {
  isHeader,
  parseEntry,
  parseObject,
  READABLE_VERSIONS,
  SIGNATURE,
  type AnswerEntry,
  type Entry,
  type Header,
  type TrialEntry,
} from './format';
import { RecordIndex, type Span } from './record-index';

/** What is known of a journal once it has been gone through, apart from its entries. */
export interface JournalScan {
  /** Absent if the run was killed before it had written its first line. */
  readonly header: Header | undefined;
  /** The numbers of the lines, other than a torn last one, that could not be read. */
  readonly damagedLines: number[];
  /** The size of the file without a torn last line, and whether that much ends with a line break. */
  readonly soundBytes: number;
  readonly endsInLineBreak: boolean;
}

export interface JournalContents extends JournalScan {
  /** It keeps the file open until it is closed. */
  readonly records: RecordIndex;
  readonly commits: Commit[];
  /** The latest. */
  summary?: Summary;
  readonly budgets: number[];
  readonly memos: Map<string, unknown>;
  readonly trials: (TrialEntry | AnswerEntry)[];
  readonly known: KnownRecord[];
  /** The points that were lost to an outage which no success has followed. */
  stillLost: (readonly number[])[];
}

type Visitor = (entry: Entry, header: Header, span: Span) => void;

const LINE_FEED = 0x0a;
const BYTE_ORDER_MARK = /^\ufeff/;

/** Reads a journal, which may be in use. One that does not exist is read as empty. */
export async function readJournal(path: string): Promise<JournalContents & { exists: boolean }> {
  const records = new RecordIndex(path);
  const found: Omit<JournalContents, keyof JournalScan> = {
    records,
    commits: [],
    budgets: [],
    memos: new Map(),
    trials: [],
    known: [],
    stillLost: [],
  };
  const scan = await scanJournal(path, (entry, _, span) => {
    if ('key' in entry) {
      records.add(entry, span);
      if (found.stillLost.length > 0 && !Number.isNaN(entry.outcome)) found.stillLost = [];
    } else if ('retry' in entry) {
      records.dropBreakdowns();
    } else if ('lost' in entry) {
      records.revise(entry.lost, 'lost');
      found.stillLost.push(...entry.lost);
    } else if ('withdrawn' in entry) {
      records.revise(entry.withdrawn, 'withdrawn');
      found.stillLost = [];
    } else if ('known' in entry) {
      found.known.push({ x: entry.known, outcome: entry.outcome });
    } else if ('memo' in entry) {
      found.memos.set(entry.memo, entry.data);
    } else if ('trial' in entry || 'answer' in entry) {
      found.trials.push(entry);
    } else if ('job' in entry) {
      found.commits.push(entry);
    } else {
      found.summary = entry;
      const budget = entry.options?.maxEvaluations;
      if (budget && !found.budgets.includes(budget)) found.budgets.push(budget);
    }
  });
  records.compact();
  const empty = { header: undefined, damagedLines: [], soundBytes: 0, endsInLineBreak: true };
  return { ...(scan ?? empty), ...found, exists: scan !== undefined };
}

/** As `readJournal`, but shows each entry to `visit` and keeps none. */
export async function scanJournal(path: string, visit: Visitor): Promise<JournalScan | undefined> {
  try {
    if (!(await stat(path)).isFile())
      throw new InputError(`${path}: a journal must be a regular file.`);
    await requireSignature(path);
    return await readLines(path, visit);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error instanceof InputError
      ? error
      : new InputError(`${path}: the journal cannot be read (${messageOf(error)}).`);
  }
}

/** Looks at the first bytes only, so that a large file of another kind is refused at once. */
async function requireSignature(path: string): Promise<void> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(2 * SIGNATURE.length));
    const head = buffer.toString('utf8', 0, bytesRead).replace(BYTE_ORDER_MARK, '');
    if (!head.startsWith(SIGNATURE) && !SIGNATURE.startsWith(head)) {
      throw new InputError(
        `${path}: this is not a globalts journal; it begins with ${quote(head)}. It was left as it is; name another file.`,
      );
    }
  } finally {
    await file.close();
  }
}

async function readLines(path: string, visit: Visitor): Promise<JournalScan> {
  let header: Header | undefined;
  const damagedLines: number[] = [];

  function take(line: string, span: Span): boolean {
    if (!header) {
      const fields = parseObject(line.replace(BYTE_ORDER_MARK, ''));
      header = fields && checkHeader(fields, path);
      return header !== undefined;
    }
    const entry = parseEntry(line, header.problem.bounds.length);
    if (entry) visit(entry, header, span);
    return entry !== undefined || line.trim() === '';
  }

  let bytes = 0;
  let lineNumber = 0;
  let tail = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    const pending = Buffer.concat([tail, chunk as Buffer]);
    const end = pending.lastIndexOf(LINE_FEED) + 1;
    for (let from = 0, to; from < end; from = to + 1) {
      to = pending.indexOf(LINE_FEED, from);
      lineNumber++;
      if (take(pending.toString('utf8', from, to), { start: bytes + from, end: bytes + to }))
        continue;
      if (lineNumber === 1) throw damagedHeader(path);
      damagedLines.push(lineNumber);
    }
    bytes += end;
    tail = pending.subarray(end);
  }
  const isTailWhole =
    tail.length > 0 && take(tail.toString(), { start: bytes, end: bytes + tail.length });
  return {
    header,
    damagedLines,
    soundBytes: bytes + (isTailWhole ? tail.length : 0),
    endsInLineBreak: !isTailWhole,
  };
}

function checkHeader(fields: Record<string, unknown>, path: string): Header {
  if (!READABLE_VERSIONS.includes(fields.version as number)) {
    throw new InputError(
      `${path}:1: the journal has format version ${quote(fields.version)}; this release reads versions ${READABLE_VERSIONS.join(', ')}. Update globalts.`,
    );
  }
  if (!isHeader(fields)) throw damagedHeader(path);
  return fields;
}

function damagedHeader(path: string): InputError {
  return new InputError(
    `${path}:1: the journal's first line is damaged, so it cannot be told which run it belongs to.`,
  );
}
