import Papa from 'papaparse';
import { element } from './elements';

/** A link that saves the rows, with all their digits. A spreadsheet takes none of their text for a formula. */
export function csvLink(name: string, rows: readonly (readonly unknown[])[]): HTMLElement {
  const text = Papa.unparse([...rows], {
    escapeFormulae: /^[=+\-@\t\r]/,
    quotes: (cell: unknown) => typeof cell === 'string' && /[;\t|]/.test(cell),
  });
  const link = element('a', { className: 'save' }, 'Save as CSV');
  // Without the mark, Excel would not read it as UTF-8.
  link.href = URL.createObjectURL(new Blob([`\ufeff${text}\r\n`], { type: 'text/csv' }));
  link.download = name;
  return link;
}
