import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { InputError } from '@globalts/core';
import {
  messageOf,
  quote,
  type Commit,
  type JournalRecord,
  type Summary,
} from '@globalts/core/runtime';
import {
  isHeader,
  parseEntry,
  parseObject,
  SIGNATURE,
  READABLE_VERSIONS,
  type Entry,
  type Header,
} from './format';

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
  readonly records: JournalRecord[];
  readonly commits: Commit[];
  /** The latest. */
  readonly summary?: Summary;
  readonly budgets: number[];
}

type Visitor = (entry: Entry, header: Header) => void;

export const NO_CONTENTS: JournalContents = {
  header: undefined,
  records: [],
  commits: [],
  budgets: [],
  damagedLines: [],
  soundBytes: 0,
  endsInLineBreak: true,
};

const LINE_FEED = 0x0a;
const BYTE_ORDER_MARK = /^\ufeff/;

/** Reads a journal, which may be in use. Resolves to nothing if there is no such file. */
export async function readJournal(path: string): Promise<JournalContents | undefined> {
  let summary: Summary | undefined;
  let records: JournalRecord[] = [];
  const commits: Commit[] = [];
  const budgets = new Set<number>();
  const scan = await scanJournal(path, (entry) => {
    if ('key' in entry) records.push(entry);
    else if ('retry' in entry) records = withoutBreakdowns(records);
    else if ('job' in entry) commits.push(entry);
    else {
      summary = entry;
      if (entry.options?.maxEvaluations) budgets.add(entry.options.maxEvaluations);
    }
  });
  return scan && { ...scan, records, commits, summary, budgets: [...budgets] };
}

export const withoutBreakdowns = (records: readonly JournalRecord[]) =>
  records.filter(({ reason }) => reason === undefined);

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

  function take(line: string): boolean {
    if (!header) {
      const fields = parseObject(line.replace(BYTE_ORDER_MARK, ''));
      header = fields && checkHeader(fields, path);
      return header !== undefined;
    }
    const entry = parseEntry(line, header.problem.bounds.length);
    if (entry) visit(entry, header);
    return entry !== undefined || line.trim() === '';
  }

  let bytes = 0;
  let lineNumber = 0;
  let tail = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
    const pending = Buffer.concat([tail, chunk as Buffer]);
    const end = pending.lastIndexOf(LINE_FEED) + 1;
    for (const line of pending.toString('utf8', 0, end).split('\n').slice(0, -1)) {
      lineNumber++;
      if (take(line)) continue;
      if (lineNumber === 1) throw damagedHeader(path);
      damagedLines.push(lineNumber);
    }
    bytes += end;
    tail = pending.subarray(end);
  }
  const isTailWhole = tail.length > 0 && take(tail.toString());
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
      `${path}:1: the journal has format version ${quote(fields.version)}; this release reads versions ${READABLE_VERSIONS.join(' and ')}. Update globalts.`,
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
