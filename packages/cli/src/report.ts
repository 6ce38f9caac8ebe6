import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, format, join, parse } from 'node:path';
import { renderReport } from '@globalts/report';
import { checkOutputs } from './outputs';

export async function report(journal: string, flags: { report?: string }): Promise<void> {
  const { dir, name } = parse(journal);
  const path = flags.report ?? format({ dir, name, ext: '.html' });
  await checkOutputs([{ flag: '--report', path }], [journal]);
  await writeFile(path, await renderReport(journal, basename(journal)));
  process.stdout.write(`${path}\n`);
}

/** A report is drawn from a journal, so a run without one gets one that ends with the process. */
export function temporaryJournal(): string {
  const folder = mkdtempSync(join(tmpdir(), 'globalts-'));
  const journal = join(folder, 'journal.jsonl');
  // The folders of the best point and of the first failures lie beside it, and stay.
  process.on('exit', () =>
    rmSync(existsSync(`${journal}.folders`) ? journal : folder, { recursive: true, force: true }),
  );
  return journal;
}
