import type { ReportData, SummaryTable } from '../data';
import { element, note } from './elements';

function terms(className: string, entries: readonly (readonly string[])[]): HTMLElement {
  const pairs = entries.map(([term, value]) =>
    element('div', {}, element('dt', {}, term), element('dd', {}, value)),
  );
  return element('dl', { className }, ...pairs);
}

function tableOf({ heading, rows }: SummaryTable): HTMLElement {
  const line = (cells: readonly string[]) =>
    element(
      'tr',
      { className: cells.at(3) ?? '' },
      ...cells.map((cell) => element('td', {}, cell)),
    );
  const table = element('table', {}, element('tbody', {}, ...rows.map(line)));
  return element('div', { className: 'scroll' }, element('h3', {}, heading), table);
}

/** The summary that the terminal shows too. */
export function overview({ title, summary, ending, evaluations }: ReportData): HTMLElement {
  const heading = element('h1', {}, title);
  const status = !ending && note('This run has not ended: it is still going, or it was killed.');
  if (!summary)
    return element(
      'header',
      {},
      heading,
      status,
      note(`No point has succeeded in ${evaluations} evaluations.`),
    );
  const { headline, point, facts, tables, warnings, advice } = summary;
  return element(
    'header',
    {},
    heading,
    status,
    terms('figures', [headline]),
    terms('point scroll', point),
    tables.length > 0 && element('div', { className: 'tables' }, ...tables.map(tableOf)),
    terms('facts', facts),
    ...warnings.map((warning) => element('p', { className: 'warning' }, warning)),
    ...advice.map((sentence) => element('p', { className: 'advice' }, sentence)),
  );
}
