import type { Result } from '@globalts/api';
import type { Minimum } from '@globalts/core';
import type { Space } from '@globalts/core/runtime';
import { cellsOf, count, rounded, summaryOf, tabledNames } from '@globalts/report';
import { columns } from './columns';
import { printable } from './format';

const SHOWN_MINIMA = 5;

const table = (rows: readonly (readonly string[])[], indent = '') =>
  columns(
    rows.map((row) => row.map(printable)),
    indent,
  );

/** The space tells how many digits of each variable matter. */
export function summarize(result: Result<object>, space?: Space): string {
  const { headline, point, facts, tables, warnings, advice } = summaryOf(result, space);
  return [
    table([headline, ...point.map(([name, value]) => [`  ${name}`, value]), ...facts]),
    ...tables.map(({ heading, rows }) => `${heading}\n${table(rows, '  ')}`),
    ...listMinima(result, space),
    ...warnings.map((warning) => `Warning: ${printable(warning)}`),
    ...advice.map((sentence) => `Next: ${printable(sentence)}`),
  ].join('\n\n');
}

/** One minimum that is the answer itself needs no list. */
function listMinima(
  { x, value, minima, maximize }: Result<object>,
  space: Space | undefined,
): string[] {
  const isAnswer = (minimum: Minimum<object>) =>
    Math.abs(minimum.value - value) <= 1e-6 * Math.abs(value) + 1e-12;
  if (minima.length <= 1 && minima.every(isAnswer)) return [];

  const [one, many] = maximize ? ['maximum', 'maxima'] : ['minimum', 'minima'];
  const names = tabledNames(x, space);
  const row = (minimum: Minimum<object>) => [
    rounded(minimum.value),
    ...cellsOf(minimum.x, names, space),
    minimum.label ? `(${minimum.label})` : '',
  ];
  const rows = [['value', ...names, ''], ...minima.slice(0, SHOWN_MINIMA).map(row)];
  const isWhole = minima.length <= SHOWN_MINIMA && names.length > 0;
  const heading = `${count(minima.length)} ${minima.length === 1 ? one : many}`;
  return [
    `${heading}${isWhole ? '' : ' (--minima FILE.csv writes them in full)'}\n${table(rows, '  ')}`,
  ];
}
