import { element } from './elements';
import { rounded } from '../digits';

type Cell = number | string;

/** A table that sorts by the column whose heading is clicked. */
export function sortableTable(
  headings: readonly string[],
  rows: readonly Cell[][],
  isSorted = true,
): HTMLElement {
  const cell = (content: Cell) =>
    typeof content === 'number'
      ? element('td', { title: String(content) }, rounded(content))
      : element('td', { className: 'text' }, content);
  const lines = rows.map((row) => ({ row, line: element('tr', {}, ...row.map(cell)) }));
  const body = element('tbody', {}, ...lines.map(({ line }) => line));

  const heads = headings.map((heading, column) => {
    const className = rows.every((row) => typeof row[column] === 'string') ? 'text' : '';
    const head = element('th', { className }, element('button', {}, heading));
    head.addEventListener('click', () => {
      const sign = head.ariaSort === 'ascending' ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = sign > 0 ? 'ascending' : 'descending';
      lines.sort((a, b) => sign * compare(a.row[column], b.row[column]));
      body.replaceChildren(...lines.map(({ line }) => line));
    });
    return head;
  });
  if (isSorted) heads[0].ariaSort = 'ascending';

  const table = element('table', {}, element('thead', {}, element('tr', {}, ...heads)), body);
  return element('div', { className: 'scroll' }, table);
}

function compare(a: Cell, b: Cell): number {
  return typeof a === 'number' && typeof b === 'number'
    ? a - b
    : String(a).localeCompare(String(b));
}
