import { InputError } from '@globalts/core';
import { keyOf } from '@globalts/core/runtime';
import { scanJournal } from '@globalts/journal';
import { Digest, type Judgement } from './digest';
import { documentOf } from './document';
import { present } from './presentation';

export { count, duration, rounded, withinRange } from './digits';
export { allNamesIn, cellsOf, namesIn, tabledNames } from './point-text';
export { summaryOf } from './summary';

/** One self-contained HTML page about the run in a journal, which may still be growing. */
export async function renderReport(journal: string, title: string): Promise<string> {
  return documentOf(present(await digestOf(journal), title));
}

async function digestOf(path: string, known?: Judgement): Promise<Digest> {
  let digest: Digest | undefined;
  const voided = new Map<string, number>();
  let records = 0;
  let judgement: Judgement | undefined;
  const scan = await scanJournal(path, (entry, header) => {
    (digest ??= new Digest(header, known)).add(entry);
    if ('minima' in entry) judgement = entry;
    if ('key' in entry) records++;
    for (const x of 'withdrawn' in entry ? entry.withdrawn : 'lost' in entry ? entry.lost : [])
      voided.set(keyOf(x), records);
  });
  if (!scan) throw new InputError(`${path}: there is no such journal.`);
  if (!scan.header) throw new InputError(`${path}: the journal is still empty.`);
  const needsJudgement =
    Boolean(judgement?.equalityTolerances?.length) || judgement?.shape || voided.size > 0;
  if (needsJudgement && !known) return digestOf(path, { ...judgement, voided });
  return digest ?? new Digest(scan.header);
}
