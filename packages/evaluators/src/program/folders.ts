import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compareEvaluations, type Evaluation } from '@globalts/core';
import { removeFolder } from './child';

/** The run may judge a little otherwise than is done here, so the runners-up are kept until its end. */
const [MOST_CONTENDERS, MOST_FAILURES] = [4, 3];
const POINT_FILE = '.globalts-point';

export interface KeptFolders {
  readonly best?: string;
  readonly failures: readonly string[];
}

const failureFoldersIn = (root: string) =>
  Array.from({ length: MOST_FAILURES }, (_, k) => join(root, `failed-${k + 1}`));

const keyIn = (folder: string) =>
  existsSync(join(folder, POINT_FILE)) ? readFileSync(join(folder, POINT_FILE), 'utf8') : undefined;

/** A folder for each evaluation. Only those of the best point and of the first failures stay. */
export class Folders {
  private root: string | undefined = undefined;
  private contenders: { path: string; key: string; rank: Evaluation }[] = [];
  private latest: { path: string; key: string } | undefined = undefined;
  private readonly open = new Set<string>();
  /** What a killed run has left of its contenders. */
  private readonly inherited: { path: string; key: string }[] = [];

  /** Without a place they lie among the temporary files. */
  constructor(private readonly place: string | undefined) {
    if (place === undefined || !existsSync(place)) return;
    for (const name of readdirSync(place).filter((each) => /^evaluation-\w{6}$/.test(each))) {
      const [path, key] = [join(place, name), keyIn(join(place, name))];
      if (key === undefined) removeFolder(path);
      else this.inherited.push({ path, key });
    }
  }

  create(): string {
    this.root ??= this.place ?? mkdtempSync(join(tmpdir(), 'globalts-folders-'));
    mkdirSync(this.root, { recursive: true });
    const path = mkdtempSync(join(this.root, 'evaluation-'));
    this.open.add(path);
    return path;
  }

  /** Returns where the folder is kept, if it is. */
  noteFailure(path: string): string | undefined {
    this.open.delete(path);
    const kept = failureFoldersIn(join(path, '..')).find((name) => !existsSync(name));
    if (kept === undefined || !existsSync(path)) {
      removeFolder(path);
      return undefined;
    }
    renameSync(path, kept);
    return kept;
  }

  noteSuccess(path: string, key: string, rank: Evaluation): void {
    this.open.delete(path);
    if (!existsSync(path)) return;
    writeFileSync(join(path, POINT_FILE), key);
    const before = this.held();
    this.contenders = [...this.contenders, { path, key, rank }]
      .sort((a, b) => compareEvaluations(a.rank, b.rank))
      .slice(0, MOST_CONTENDERS);
    // Under noise the result is the point that was repeated last.
    this.latest = { path, key };
    const after = this.held().map((folder) => folder.path);
    for (const folder of before) if (!after.includes(folder.path)) removeFolder(folder.path);
  }

  /** Takes the result's point, if there is one. That may have been evaluated in an earlier session. */
  conclude(bestKey: string | undefined): KeptFolders | undefined {
    const root = this.root ?? this.place;
    if (root === undefined || !existsSync(root)) return undefined;
    const best = join(root, 'best');
    const winner = this.held().find(({ path }) => bestKey !== undefined && keyIn(path) === bestKey);
    if (winner) {
      removeFolder(best);
      renameSync(winner.path, best);
    }
    for (const path of [...this.held().map((folder) => folder.path), ...this.open])
      removeFolder(path);
    [this.contenders, this.latest, this.inherited.length] = [[], undefined, 0];
    const isBest = bestKey !== undefined && keyIn(best) === bestKey;
    try {
      rmdirSync(root);
    } catch {
      // Something is kept in it.
    }
    return { ...(isBest && { best }), failures: failureFoldersIn(root).filter(existsSync) };
  }

  private held(): { path: string; key: string }[] {
    return [...this.contenders, ...(this.latest ? [this.latest] : []), ...this.inherited];
  }
}
