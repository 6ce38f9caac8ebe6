import { shortList } from './messages';
import type { ConstraintStatus, Result, StopReason } from './result';

const IN_WORDS = new Map([
  ['converged', 'the optimizer expects to find nothing more'],
  ['target', 'the target was reached'],
  ['maxEvaluations', 'the budget of evaluations is spent'],
  ['maxSeconds', 'the time is up'],
  ['stallEvaluations', 'nothing improved for as many evaluations as were allowed'],
  ['maxIterations', 'the limit on iterations was reached'],
  ['maxSamples', 'the limit on samples was reached'],
  ['maxLocalSearches', 'the limit on local searches was reached'],
  ['maxLocalOptima', 'the limit on minima was reached'],
  ['minDiameter', 'the best box is as small as was asked for'],
  ['roundOff', 'the best box is too small to divide'],
  ['minImprovement', 'the last gain was smaller than was asked for'],
  ['stalled', 'the optimizer found no further point to evaluate'],
  ['exhausted', 'every possible point was evaluated, so the answer is exact'],
  ['outage', 'the simulator stayed down'],
  ['aborted', 'the run was interrupted'],
  ['error', 'an error ended the run'],
]);

/** A reason of a third-party optimizer's own is given as it is. */
export function explainStop(reason: StopReason): string {
  return IN_WORDS.get(reason) ?? reason;
}

export const NOISE_WARNING =
  'The values look noisy: the same point has given two of them. The result is then a lucky draw. Set noisy: true (--noisy) for an estimate with a standard error.';

/** What a user should know before they trust the best point. */
export function warningsAbout({
  violation = 0,
  constraints,
  onBounds,
  evaluations,
  failures,
  goals,
}: Pick<
  Result,
  'goals' | 'violation' | 'constraints' | 'onBounds' | 'evaluations' | 'failures'
>): string[] {
  const warnings = [];
  if (violation > 0) {
    const missed = constraints.filter(({ satisfied }) => !satisfied).map(describeMiss);
    warnings.push(
      `No point met the constraints. The best has the least violation, ${rounded(violation)} in all: ${shortList(missed, '; ', 100)}.`,
    );
  }
  if (failures > evaluations / 2)
    warnings.push(
      'Most evaluations failed. If the cause has passed, resume the journal with --retry-failed.',
    );
  if (onBounds.length > 0)
    warnings.push(
      `The ${goals && violation === 0 ? 'balanced' : 'best'} point lies on a bound of ${shortList(onBounds)}. Wider bounds may give a better one.`,
    );
  return warnings;
}

/** For a run that has evaluated every point of a grid. */
export function warningsAboutGrid({
  warnings,
  evaluations,
  failures,
}: Pick<Result, 'warnings' | 'evaluations' | 'failures'>): string[] {
  const reservation = failures > 0 ? ` among those that did not fail` : '';
  return [
    `All ${evaluations} possible points were evaluated, so the answer is exact${reservation}.`,
    ...warnings,
  ];
}

function describeMiss({ name, value, min, max, equals }: ConstraintStatus): string {
  const [relation, limit = NaN] =
    equals !== undefined
      ? ['', equals]
      : value < (min ?? -Infinity)
        ? ['at least ', min]
        : ['at most ', max];
  // A near miss must not be rounded into a hit.
  const shown = rounded(value) === rounded(limit) ? value : rounded(value);
  return `${name} is ${shown}, but must be ${relation}${limit}`;
}

const rounded = (number: number) => Number(number.toPrecision(6));
