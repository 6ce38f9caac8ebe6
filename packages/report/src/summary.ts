// What a run has found, in words and rounded numbers. The terminal and the page lay out the same.
import type { ConstraintStatus, FrontPoint, Result } from '@globalts/core';
import { entriesOf, explainStop, shortList, type Space } from '@globalts/core/runtime';
import type { Summary, SummaryTable } from './data';
import { apartFrom, count, duration, rounded, withError } from './digits';
import { allNamesIn, cellsOf, tabledNames } from './point-text';

/** A result, as far as a summary needs it. A journal that is still growing gives less of it. */
export interface Findings
  extends
    Pick<
      Result<object>,
      | 'x'
      | 'value'
      | 'feasible'
      | 'outputs'
      | 'constraints'
      | 'warnings'
      | 'evaluations'
      | 'failures'
    >,
    Partial<Pick<Result<object>, 'goals' | 'front'>>,
    Partial<Pick<Result, 'standardError' | 'maximize' | 'seconds' | 'stopReason' | 'lostCalls'>> {
  readonly seed: number;
  readonly minima: readonly { readonly value: number; readonly label?: string }[];
  readonly fit?: {
    readonly standardErrors: object;
    readonly correlations?: readonly (readonly (number | null)[])[];
    readonly rootMeanSquare: number;
    readonly degreesOfFreedom: number;
    readonly chiSquare?: number;
    readonly outliers?: readonly number[];
    readonly modelErrors?: readonly (number | null)[];
    readonly loss?: string;
  };
  readonly folders?: { readonly best?: string; readonly failures: readonly string[] };
}

const LONGEST_LIST = 20;

export function summaryOf(findings: Findings, space?: Space): Summary {
  const { value, standardError, feasible, evaluations, failures, seconds, stopReason } = findings;
  const { fit, folders, lostCalls } = findings;
  const level = standardError === undefined ? rounded(value) : withError(value, standardError);
  const remarks = [
    ...(failures > 0 ? [`${count(failures)} failed`] : []),
    ...(lostCalls ? [`${count(lostCalls)} more to check for an outage or ride one out`] : []),
  ];
  const effort = `${count(evaluations)}${remarks.length > 0 ? ` (${remarks.join(', ')})` : ''}`;
  // A likelihood has no residuals.
  const squares = fit && Number.isFinite(fit.degreesOfFreedom) ? fit : undefined;
  const facts = {
    'root mean square':
      squares &&
      `${rounded(squares.rootMeanSquare, 4)}, with ${count(squares.degreesOfFreedom)} degrees of freedom`,
    'χ²': fit?.chiSquare === undefined ? undefined : rounded(fit.chiSquare, 4),
    evaluations: seconds === undefined ? effort : `${effort} in ${duration(seconds)}`,
    stopped: stopReason && `because ${explainStop(stopReason)}`,
    seed: String(findings.seed),
    'best folder': folders?.best,
    'failed in': folders?.failures.join(', '),
  };
  const kind =
    standardError !== undefined
      ? 'mean'
      : squares
        ? squares.loss
          ? `${squares.loss} loss`
          : 'sum of squares'
        : 'value';
  const { front = [] } = findings;
  return {
    headline:
      front.length > 0
        ? [
            'front',
            front.length === 1
              ? '1 point'
              : `${count(front.length)} points, of which this one is balanced`,
          ]
        : [
            `${findings.maximize ? 'highest' : 'lowest'} ${kind}`,
            feasible ? level : `${level} (infeasible)`,
          ],
    point: pointRows(findings, space),
    facts: Object.entries(facts).flatMap(([term, text]) => (text ? [[term, text]] : [])),
    tables: [endsTable(findings, space), outputTable(findings), constraintTable(findings)].filter(
      ({ rows }) => rows.length > 0,
    ),
    warnings: findings.warnings,
    advice: adviceOn(findings),
  };
}

function pointRows({ x, fit }: Findings, space: Space | undefined): string[][] {
  const names = allNamesIn(x, space);
  const [values, texts] = [entriesOf(x, names), cellsOf(x, names, space)];
  const errors = entriesOf(fit?.standardErrors ?? {}, names);
  return names.flatMap((name, i) => {
    const [value, error] = [values[i], Number(errors.at(i) ?? NaN)];
    if (value === undefined) return [];
    if (typeof value !== 'number') return [[name, texts[i]]];
    if (error > 0 && error < Infinity) return [[name, withError(value, error)]];
    return [[name, error === Infinity ? `${texts[i]} (not determined)` : texts[i]]];
  });
}

/** The best point in each goal, and the balanced one. */
function endsTable(findings: Findings, space: Space | undefined): SummaryTable {
  const { goals = {}, front = [] } = findings;
  const heading = 'ends of the front (--front FILE.csv writes all of it)';
  if (front.length === 0) return { heading, rows: [] };
  const names = Object.keys(goals);
  const variables = tabledNames(findings.x, space);
  const row = (label: string, { x, outputs }: FrontPoint<object>) => [
    label,
    ...names.map((name) => rounded(outputs[name])),
    ...cellsOf(x, variables, space),
  ];
  const ends = names.map((name) => {
    const sign = goals[name] === 'max' ? -1 : 1;
    const end = front.reduce((a, b) => (sign * b.outputs[name] < sign * a.outputs[name] ? b : a));
    return row(`${sign < 0 ? 'highest' : 'lowest'} ${name}`, end);
  });
  return { heading, rows: [['', ...names, ...variables], ...ends, row('balanced', findings)] };
}

function outputTable({ outputs, constraints, goals = {}, feasible }: Findings): SummaryTable {
  const rows = Object.entries(outputs)
    .filter(
      ([name]) =>
        !(feasible && Object.hasOwn(goals, name)) &&
        !constraints.some((constraint) => constraint.name === name),
    )
    .map(([name, value]) => [name, rounded(value)]);
  return cut('outputs', rows);
}

export function limitInWords({ min, max, equals }: ConstraintStatus): string {
  return Object.entries({ 'at least': min, 'at most': max, 'equal to': equals })
    .filter(([, limit]) => limit !== undefined)
    .map((words) => words.join(' '))
    .join(', ');
}

function constraintTable({ constraints }: Findings): SummaryTable {
  const row = (constraint: ConstraintStatus) => {
    const { name, value, min, max, equals, satisfied, active } = constraint;
    const limits = [min, max, equals].filter((limit) => limit !== undefined);
    const state = satisfied ? (active ? 'active' : '') : 'violated';
    return [
      name,
      satisfied ? rounded(value) : apartFrom(value, limits),
      limitInWords(constraint),
      state,
    ];
  };
  // Of many, those that matter are shown.
  const weight = ({ satisfied, active }: ConstraintStatus) => (satisfied ? (active ? 1 : 2) : 0);
  const isLong = constraints.length > LONGEST_LIST;
  return cut(
    'constraints',
    (isLong ? constraints.toSorted((a, b) => weight(a) - weight(b)) : constraints).map(row),
  );
}

function cut(heading: string, rows: readonly string[][]): SummaryTable {
  const note = rows.length > LONGEST_LIST ? ` (--json gives all ${count(rows.length)})` : '';
  return { heading: heading + note, rows: rows.slice(0, LONGEST_LIST) };
}

/** The warnings have their own remedies, such as wider bounds and --noisy. */
function adviceOn(findings: Findings): string[] {
  const { feasible, constraints, stopReason, evaluations, minima, value, standardError } = findings;
  const namesOf = (test: (constraint: ConstraintStatus) => boolean) =>
    shortList(constraints.filter(test).map(({ name }) => name));
  const more =
    stopReason === 'maxEvaluations'
      ? `a larger budget, such as --max-evaluations ${3 * evaluations}`
      : stopReason === 'maxSeconds' && 'a larger --max-seconds';
  if (!feasible) {
    const loosen = `see whether the limit on ${namesOf(({ satisfied }) => !satisfied)} can be loosened, or the bounds widened`;
    return stopReason
      ? [more ? `Try ${more}, or ${loosen}.` : `To become feasible, ${loosen}.`]
      : [];
  }

  if (findings.front) return [];

  const isConfirmed =
    standardError !== undefined ||
    minima.some(
      (minimum) =>
        !minimum.label && Math.abs(minimum.value - value) <= 1e-6 * Math.abs(value) + 1e-12,
    );
  const holding = namesOf(({ active, equals }) => active && equals === undefined);
  return [
    more &&
      !isConfirmed &&
      `No search has converged on the best point. Try ${more}; with the same --journal the run goes on where it stopped.`,
    stopReason &&
      holding &&
      `The best point lies on the limit of ${holding}. A looser limit may give a better one.`,
  ].filter((sentence): sentence is string => Boolean(sentence));
}
