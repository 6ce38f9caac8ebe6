import type { Result } from '@globalts/core';
import { columns } from './columns';

const SHOWN_MINIMA = 5;

const STOP_REASONS: Partial<Record<string, string>> = {
  converged: 'the optimizer expects to find nothing more',
  target: 'the target was reached',
  maxEvaluations: 'the budget of evaluations is spent',
  maxSeconds: 'the time is up',
  maxIterations: 'the limit on iterations was reached',
  maxSamples: 'the limit on samples was reached',
  maxLocalSearches: 'the limit on local searches was reached',
  maxLocalOptima: 'the limit on minima was reached',
  stalled: 'the optimizer found no further point to evaluate',
  aborted: 'it was interrupted',
};

const rounded = (number: number) => String(Number(number.toPrecision(7)));

export function summarize(result: Result): string {
  const {
    x,
    value,
    feasible,
    evaluations,
    failures,
    localSearches,
    seconds,
    stopReason,
    seed,
    minima,
  } = result;
  const rows = [
    ['value', `${value}${feasible ? '' : '  (infeasible: no point met the constraints)'}`],
    ['x', x.join(', ')],
    [
      'evaluations',
      `${evaluations}${failures > 0 ? ` (${failures} failed)` : ''} in ${seconds.toFixed(2)} s`,
    ],
    ['stopped', STOP_REASONS[stopReason] ?? stopReason],
    ['seed', String(seed)],
    ['minima', `${minima.length} from ${localSearches} local searches`],
    ...minima
      .slice(0, SHOWN_MINIMA)
      .map((minimum) => [
        '',
        `${rounded(minimum.value)} at ${minimum.x.map(rounded).join(', ')}${minimum.label ? ` (${minimum.label})` : ''}`,
      ]),
  ];
  if (minima.length > SHOWN_MINIMA)
    rows.push(['', `and ${minima.length - SHOWN_MINIMA} more; --minima FILE.csv lists them all`]);
  return columns(rows);
}
