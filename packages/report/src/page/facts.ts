// The parts of the page that are words and tables.
import type { ReportData } from '../data';
import { element, note, section } from './elements';
import { count, share, spelt } from './format';
import { sortableTable } from './table';

const namesOf = ({ variables }: ReportData) => variables.map(({ name }) => name);

function terms(className: string, entries: readonly (readonly [string, string])[]): HTMLElement {
  const pairs = entries.map(([term, value]) =>
    element('div', {}, element('dt', {}, term), element('dd', {}, value)),
  );
  return element('dl', { className }, ...pairs);
}

export function overview(data: ReportData): HTMLElement {
  const { title, best, ending, warnings, maximize } = data;
  const status = ending
    ? `Stopped because ${ending}.`
    : 'This run has not ended: it is still going, or it was killed.';
  return element(
    'header',
    {},
    element('h1', {}, title),
    note(status),
    terms('figures', [
      [maximize ? 'highest value' : 'lowest value', best?.value ?? 'none'],
      ['evaluations', count(data.evaluations)],
      ['failed', count(data.failures)],
      [maximize ? 'maxima' : 'minima', count(data.minimaFound)],
      ['seed', String(data.options.seed)],
    ]),
    best &&
      terms(
        'point scroll',
        spelt(best.x, data.variables).map((value, i) => [data.variables[i].name, String(value)]),
      ),
    ...warnings.map((warning) => element('p', { className: 'warning' }, warning)),
  );
}

export function minima(data: ReportData): HTMLElement {
  const { minima, minimaFound } = data;
  const heading = data.maximize ? 'Maxima' : 'Minima';
  if (minima.length === 0) return section('minima', heading, note('No search has converged.'));
  const hasLabels = minima.some(({ label }) => label !== undefined);
  const table = sortableTable(
    ['rank', 'value', ...namesOf(data), ...(hasLabels ? ['kind'] : [])],
    minima.map(({ x, value, label = 'converged' }, i) => [
      i + 1,
      value,
      ...spelt(x, data.variables),
      ...(hasLabels ? [label] : []),
    ]),
  );
  const isCut = minima.length < minimaFound;
  return section(
    'minima',
    heading,
    table,
    isCut && note(`The best ${count(minima.length)} of ${count(minimaFound)}.`),
  );
}

export function failures(data: ReportData): HTMLElement {
  const { firstFailures } = data;
  if (firstFailures.length === 0) return section('failures', 'Failed points', note('None.'));
  const table = sortableTable(
    ['evaluation', 'reason', ...namesOf(data)],
    firstFailures.map(({ evaluation, reason, x }) => [
      evaluation,
      reason,
      ...spelt(x, data.variables),
    ]),
  );
  return section(
    'failures',
    'Failed points',
    table,
    note(`${share(firstFailures.length, data.failures, 'failed points')}, from the first on.`),
  );
}

export function repetition({ config, options, flags }: ReportData): HTMLElement {
  const code = (id: string, text: string) => element('pre', { id, className: 'scroll' }, text);
  const caveat =
    options.ordered === false || options.maxSeconds !== undefined
      ? 'This run depended on timing, so another may differ. '
      : '';
  return section(
    'repetition',
    'To repeat the run',
    note(`${caveat}Save this as config.json. Paths in it are relative to that file.`),
    code('config', JSON.stringify(config, undefined, 2)),
    flags !== undefined && code('command', `globalts run PROBLEM -o config.json ${flags}`),
    note('The options for minimize:'),
    code('options', JSON.stringify({ optimizer: 'config.json', ...options })),
  );
}
