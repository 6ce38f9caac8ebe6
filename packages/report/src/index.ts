import { InputError } from '@globalts/core';
import { scanJournal } from '@globalts/journal';
import { Digest } from './digest';
import { documentOf } from './document';

/** One self-contained HTML page about the run in a journal, which may still be growing. */
export async function renderReport(journal: string, title: string): Promise<string> {
  return documentOf((await digestOf(journal)).toData(title));
}

async function digestOf(path: string, knownTolerances?: readonly number[]): Promise<Digest> {
  let digest: Digest | undefined;
  let tolerances: readonly number[] | undefined;
  const scan = await scanJournal(path, (entry, header) => {
    (digest ??= new Digest(header, knownTolerances)).add(entry);
    if ('minima' in entry) tolerances = entry.equalityTolerances;
  });
  if (!scan) throw new InputError(`${path}: there is no such journal.`);
  if (!scan.header) throw new InputError(`${path}: the journal is still empty.`);
  // How closely equalities had to hold is written after the points that it judges.
  if (tolerances?.length && !knownTolerances) return digestOf(path, tolerances);
  return digest ?? new Digest(scan.header, undefined);
}
