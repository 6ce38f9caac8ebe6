// The parts of the page that are words and tables.
import type { ReportData } from '../data';
import { count } from '../digits';
import { csvLink } from './csv';
import { element, note, section } from './elements';
import { share, spelt } from './format';
import { sortableTable } from './table';

const namesOf = ({ variables }: ReportData) => variables.map(({ name }) => name);

export function minima(data: ReportData): HTMLElement | undefined {
  const { minima, minimaFound } = data;
  const heading = data.maximize ? 'Maxima' : 'Minima';
  if (minima.length === 0) return undefined;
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

export function leaders(data: ReportData): HTMLElement | undefined {
  const { leaders: all, outputs, constraints, variables } = data;
  if (all.length === 0) return undefined;
  const isConstrained = constraints.length > 0;
  const headings = [
    'rank',
    'value',
    ...(isConstrained ? ['violation'] : []),
    ...namesOf(data),
    ...outputs,
    'evaluation',
  ];
  const rows = all.map((leader, i) => [
    i + 1,
    leader.value,
    ...(isConstrained ? [leader.violation] : []),
    ...spelt(leader.x, variables),
    ...leader.outputs.map((output) => output ?? NaN),
    leader.evaluation,
  ]);
  const caveat = data.noisy
    ? ' These are single noisy values, so the best of them were also lucky.'
    : '';
  return section(
    'leaders',
    'The best evaluations',
    sortableTable(headings, rows),
    note(
      `${share(all.length, data.evaluations, 'evaluations')}. Click a heading to sort.${caveat}`,
    ),
    csvLink('best-evaluations.csv', [headings, ...rows]),
  );
}

export function failures(data: ReportData): HTMLElement | undefined {
  const { failureGroups, variables } = data;
  if (failureGroups.length === 0) return undefined;
  const table = sortableTable(
    ['points', 'reason', 'first at evaluation', ...namesOf(data)],
    failureGroups.map((group) => [
      group.count,
      group.reason,
      group.evaluation,
      ...spelt(group.x, variables),
    ]),
    false,
  );
  return section(
    'failures',
    'Failed points',
    table,
    note(
      `${count(data.failures)} points failed. Each row shows the first with its kind of reason.`,
    ),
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
