import type { Result } from '@globalts/api';
import type { ConstraintStatus, Minimum } from '@globalts/core';
import { explainStop } from '@globalts/core/runtime';
import { columns } from './columns';
import { count, cell, duration, namesOf, printable, rounded } from './format';

const SHOWN_MINIMA = 5;
const LONGEST_LIST = 20;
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
    ...namesOf(x).map((name, i) => [
      `  ${printable(name)}`,
      printable(String(Object.values(x)[i])),
    ]),
    ['evaluations', `${count(evaluations)}${failed} in ${duration(seconds)}`],
    ['stopped', `because ${explainStop(stopReason)}`],
    ['seed', String(seed)],
    ...(result.folders?.best ? [['best folder', printable(result.folders.best)]] : []),
    ...(result.folders?.failures ?? []).map((path) => ['failed in', printable(path)]),
  ];
  const warnings = result.warnings.map((warning) => `Warning: ${printable(warning)}`);
  const parts = [
    columns(facts),
    listFit(result),
    listOutputs(result),
    listConstraints(result),
    listMinima(result),
  ];
  return [...parts, ...warnings].filter(Boolean).join('\n\n');
}

function listFit({ x, fit }: Result<object>): string {
  if (!fit) return '';
  const errors = Object.values(fit.standardErrors) as number[];
  const rows = namesOf(x).map((name, i) => [
    printable(name),
    String(Number(errors[i].toPrecision(2))),
  ]);
  return listed('standard errors', rows);
}

function listOutputs({ outputs }: Result<object>): string {
  const rows = Object.entries(outputs).map(([name, value]) => [printable(name), rounded(value)]);
  return listed('outputs', rows);
}

function listConstraints({ constraints }: Result<object>): string {
  const row = ({ name, value, min, max, equals, satisfied, active }: ConstraintStatus) => {
    const limits = Object.entries({ 'at least': min, 'at most': max, 'equal to': equals })
      .filter(([, limit]) => limit !== undefined)
      .map((words) => words.join(' '));
    const state = satisfied ? (active ? 'active' : '') : 'violated';
    return [printable(name), rounded(value), limits.join(', '), state];
  };
  // Of many, those that matter are shown.
  const weight = ({ satisfied, active }: ConstraintStatus) => (satisfied ? (active ? 1 : 2) : 0);
  const shown =
    constraints.length > LONGEST_LIST
      ? constraints.toSorted((a, b) => weight(a) - weight(b))
      : constraints;
  return listed('constraints', shown.map(row));
}

function listed(heading: string, rows: readonly string[][]): string {
  const note = rows.length > LONGEST_LIST ? ` (--json gives all ${count(rows.length)})` : '';
  return rows.length > 0 ? `${heading}${note}\n${columns(rows.slice(0, LONGEST_LIST), '  ')}` : '';
}

function listMinima({ x, minima, maximize }: Result<object>): string {
  const [one, many] = maximize ? ['maximum', 'maxima'] : ['minimum', 'minima'];
  if (minima.length === 0) return `No search converged, so no ${many} are listed.`;

  const names = namesOf(x).length > WIDEST_TABLE ? [] : namesOf(x);
  const row = ({ x, value, label }: Minimum<object>) => [
    rounded(value),
    ...Object.values(x).slice(0, names.length).map(cell),
    label ? `(${label})` : '',
  ];
  const rows = [['value', ...names.map(printable), ''], ...minima.slice(0, SHOWN_MINIMA).map(row)];
  const isWhole = minima.length <= SHOWN_MINIMA && names.length > 0;
  const heading = `${count(minima.length)} ${minima.length === 1 ? one : many}`;
  return `${heading}${isWhole ? '' : ' (--minima FILE.csv writes them in full)'}\n${columns(rows, '  ')}`;
}
