import type { Minimum, Result } from '@globalts/core';
import { explainStop, warningsAbout } from '@globalts/core/runtime';
import { columns } from './columns';
import { count, duration, namesOf, printable, rounded } from './format';

const SHOWN_MINIMA = 5;
/** With more variables the table of minima gives only their values. */
const WIDEST_TABLE = 8;

export function summarize(result: Result<object>): string {
  const { x, value, feasible, evaluations, failures, seconds, stopReason, seed } = result;
  const failed = failures > 0 ? ` (${count(failures)} failed)` : '';
  const facts = [
    [
      result.maximize ? 'highest value' : 'lowest value',
      `${value}${feasible ? '' : ' (infeasible)'}`,
    ],
    ...namesOf(x).map((name, i) => [`  ${printable(name)}`, String(Object.values(x)[i])]),
    ['evaluations', `${count(evaluations)}${failed} in ${duration(seconds)}`],
    ['stopped', `because ${explainStop(stopReason)}`],
    ['seed', String(seed)],
  ];
  const warnings = warningsAbout(result).map((warning) => `Warning: ${printable(warning)}`);
  return [columns(facts), listMinima(result), ...warnings].join('\n\n');
}

function listMinima({ x, minima, maximize }: Result<object>): string {
  const [one, many] = maximize ? ['maximum', 'maxima'] : ['minimum', 'minima'];
  if (minima.length === 0) return `No search converged, so no ${many} are listed.`;

  const names = namesOf(x).length > WIDEST_TABLE ? [] : namesOf(x);
  const row = ({ x, value, label }: Minimum<object>) => [
    rounded(value),
    ...(Object.values(x) as number[]).slice(0, names.length).map(rounded),
    label ? `(${label})` : '',
  ];
  const rows = [['value', ...names.map(printable), ''], ...minima.slice(0, SHOWN_MINIMA).map(row)];
  const isWhole = minima.length <= SHOWN_MINIMA && names.length > 0;
  const heading = `${count(minima.length)} ${minima.length === 1 ? one : many}`;
  return `${heading}${isWhole ? '' : ' (--minima FILE.csv writes them in full)'}\n${columns(rows, '  ')}`;
}
