import { closeSync, openSync, readSync } from 'node:fs';
import { keyOf, PROBE_JOB, type JournalRecord, type Records } from '@globalts/core/runtime';
import { parseEntry } from './format';

/** Where a line lies in its file, in bytes. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const BLOCK_BYTES = 1 << 18;
/** Of very many records of one point, only so many are looked through for the asking job's own. */
const MOST_LOOKS = 256;
const [HAS_REASON, IS_LOST, IS_DROPPED] = [1, 2, 4];

/** 52 bits, from two rounds of FNV-1a. */
function hashOf(key: string): number {
  let [low, high] = [0x811c9dc5, 0x01000193];
  for (let i = 0; i < key.length; i++) {
    low = Math.imul(low ^ key.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ key.charCodeAt(i), 0x85ebca6b) ^ (high >>> 13);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** A journal's records stay in its file. For each, only its place and a hash of its point are kept. */
export class RecordIndex implements Records {
  probes: number[] = [];
  private columns: Record<'starts' | 'ends' | 'hashes' | 'jobs' | 'flags', number[]> = {
    starts: [],
    ends: [],
    hashes: [],
    jobs: [],
    flags: [],
  };
  /** Chains of the records whose hashes share a bucket, earliest first. */
  private chains: { heads: Int32Array; next: Int32Array } | undefined = undefined;
  private descriptor: number | undefined = undefined;
  private block = { start: 0, bytes: Buffer.alloc(0) };
  private latest: { index: number; record: JournalRecord } | undefined = undefined;

  constructor(private readonly path: string) {}

  get length(): number {
    return this.columns.starts.length;
  }

  get hasBreakdowns(): boolean {
    return this.columns.flags.some((flags) => flags & HAS_REASON);
  }

  add({ key, job, reason }: JournalRecord, { start, end }: Span): void {
    const { starts, ends, hashes, jobs, flags } = this.columns;
    starts.push(start);
    ends.push(end);
    hashes.push(hashOf(key));
    jobs.push(job);
    flags.push(reason === undefined ? 0 : HAS_REASON);
  }

  /** Marks the latest record of each of these points. */
  revise(points: readonly (readonly number[])[], fate: 'lost' | 'withdrawn'): void {
    const { hashes, flags } = this.columns;
    const wanted = new Map<number, number>();
    for (const hash of points.map((x) => hashOf(keyOf(x))))
      wanted.set(hash, (wanted.get(hash) ?? 0) + 1);
    const flag = fate === 'lost' ? IS_LOST : IS_DROPPED;
    for (let index = hashes.length - 1, left = points.length; index >= 0 && left > 0; index--) {
      const count = wanted.get(hashes[index]);
      if (!count || flags[index] & (flag | IS_DROPPED)) continue;
      wanted.set(hashes[index], count - 1);
      flags[index] |= flag;
      left--;
    }
  }

  dropBreakdowns(): void {
    const { flags } = this.columns;
    flags.forEach((each, index) => each & HAS_REASON && (flags[index] |= IS_DROPPED));
  }

  /** Removes the dropped records. It must be called after the last change. */
  compact(): void {
    const { flags } = this.columns;
    if (flags.some((each) => each & IS_DROPPED)) {
      const kept = (column: number[]) => column.filter((_, index) => !(flags[index] & IS_DROPPED));
      const entries = Object.entries(this.columns).map(([name, column]) => [name, kept(column)]);
      this.columns = Object.fromEntries(entries) as RecordIndex['columns'];
    }
    this.probes = [];
    this.columns.jobs.forEach((job, index) => job === PROBE_JOB && this.probes.push(index));
    this.chains = this.latest = undefined;
  }

  at(index: number): JournalRecord {
    if (this.latest?.index === index) return this.latest.record;
    const { starts, ends, flags } = this.columns;
    const entry = parseEntry(this.read(starts[index], ends[index]));
    if (!entry || !('key' in entry))
      throw new Error(`${this.path} was changed while it was in use.`);
    const record = flags[index] & IS_LOST ? { ...entry, isLost: true } : entry;
    this.latest = { index, record };
    return record;
  }

  *[Symbol.iterator](): Iterator<JournalRecord> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }

  /** A record that is not free stays so, and is taken out of its chain. */
  find(key: string, job: number, isFree: (index: number) => boolean): number | undefined {
    const { hashes, jobs } = this.columns;
    const { heads, next } = (this.chains ??= this.chain());
    const hash = hashOf(key);
    const bucket = hash % heads.length;
    let found: number | undefined;
    for (
      let index = heads[bucket], before = -1, looks = 0;
      index >= 0 && looks < MOST_LOOKS;
      index = next[index]
    ) {
      if (!isFree(index)) {
        if (before < 0) heads[bucket] = next[index];
        else next[before] = next[index];
        continue;
      }
      before = index;
      if (hashes[index] !== hash) continue;
      looks++;
      if (found === undefined || jobs[index] === job) found = index;
      if (jobs[index] === job) break;
    }
    return found !== undefined && this.at(found).key === key ? found : undefined;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private chain() {
    const { hashes } = this.columns;
    const [heads, next] = [
      new Int32Array(hashes.length + 1).fill(-1),
      new Int32Array(hashes.length),
    ];
    for (let index = hashes.length - 1; index >= 0; index--) {
      const bucket = hashes[index] % heads.length;
      next[index] = heads[bucket];
      heads[bucket] = index;
    }
    return { heads, next };
  }

  private read(start: number, end: number): string {
    if (start < this.block.start || end > this.block.start + this.block.bytes.length) {
      // Workers wrote nearly in order, so the next record may also lie a little earlier.
      const from = Math.max(start - BLOCK_BYTES / 8, 0);
      const bytes = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, end - from));
      const length = readSync(
        (this.descriptor ??= openSync(this.path, 'r')),
        bytes,
        0,
        bytes.length,
        from,
      );
      this.block = { start: from, bytes: bytes.subarray(0, length) };
    }
    return this.block.bytes.toString('utf8', start - this.block.start, end - this.block.start);
  }
}
