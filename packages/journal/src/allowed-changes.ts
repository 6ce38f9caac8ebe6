// The differences from its journal under which a run may still go on.
import { goalNamesOf, isRecord, type JournalRecord } from '@globalts/core/runtime';
import type { RunRequest } from './compare';
import type { Header } from './format';
import type { JournalContents } from './read';

/**
 * A misspelt goal or constraint shows only in the first answer, which has been paid for by then.
 * Returns the header with the new names, if no record has all that the old one asks for.
 */
export function withCorrectedNames({ header, records }: JournalContents, request: RunRequest) {
  if (!header || records.length === 0) return undefined;
  const { limits = [] } = header.problem;
  const goals = goalNamesOf(header.problem);
  const names = [...goals, ...limits.map(({ name }) => name)];
  const hasAll = ({ outcome }: JournalRecord) =>
    names.every((name) =>
      name === 'value'
        ? !isRecord(outcome) ||
          (outcome.value ?? outcome.residuals ?? outcome.predicted) !== undefined
        : isRecord(outcome) && Object.hasOwn(outcome.outputs ?? {}, name),
    );
  for (const record of records)
    if (!Number.isNaN(record.outcome) && hasAll(record)) return undefined;
  const { problem } = request;
  const isChanged =
    JSON.stringify([goals, limits]) !==
    JSON.stringify([goalNamesOf(problem), problem.limits ?? []]);
  return isChanged
    ? {
        ...header,
        problem: {
          ...header.problem,
          goal: problem.goal,
          goals: problem.goals,
          limits: problem.limits,
          exported: problem.exported,
        },
      }
    : undefined;
}

/** The request as it would be if nothing had changed that a study may change. */
export function withTermsOf(
  { problem, start, starts, parallelism, cache }: Header,
  request: RunRequest,
): RunRequest {
  const { bounds, limits, requires } = problem;
  return {
    ...request,
    start,
    starts,
    parallelism,
    cache,
    problem: { ...request.problem, bounds, limits, requires },
  };
}
