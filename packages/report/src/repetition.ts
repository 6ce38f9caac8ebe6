import { byName, type SessionOptions } from '@globalts/core/runtime';
import { configOf, type Header } from '@globalts/journal';
import type { ReportData } from './data';

/** The config, and the options or flags, with which a run gives the same result again. */
export function repetition(
  header: Header,
  session: SessionOptions = {},
): Pick<ReportData, 'config' | 'options' | 'flags'> {
  const { seed, parallelism, ordered, cache, start, starts, problem } = header;
  const { maxEvaluations, maxSeconds, stallEvaluations, target, timeoutSeconds, onError } = session;
  const numbers = {
    seed,
    parallelism,
    maxEvaluations,
    maxSeconds,
    stallEvaluations,
    target,
    timeoutSeconds,
  };
  const flags = Object.entries(numbers)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `--${name.replace(/[A-Z]/, '-$&').toLowerCase()} ${Number(value)}`)
    .concat(
      cache ? '--cache' : '--no-cache',
      ordered ? [] : '--unordered',
      problem.noisy ? '--noisy' : [],
      onError === 'skip' ? '--on-error skip' : [],
    );
  return {
    config: configOf(header),
    options: {
      ...numbers,
      cache,
      ordered,
      onError,
      noisy: problem.noisy,
      start: start && problem.variables ? byName(start, problem.variables) : start,
      starts: starts?.map((x) => (problem.variables ? byName(x, problem.variables) : x)),
    },
    flags: (start ?? starts) ? undefined : flags.join(' '),
  };
}
