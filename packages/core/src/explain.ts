import type { Result, StopReason } from './result';

const IN_WORDS = new Map([
  ['converged', 'the optimizer expects to find nothing more'],
  ['target', 'the target was reached'],
  ['maxEvaluations', 'the budget of evaluations is spent'],
  ['maxSeconds', 'the time is up'],
  ['maxIterations', 'the limit on iterations was reached'],
  ['maxSamples', 'the limit on samples was reached'],
  ['maxLocalSearches', 'the limit on local searches was reached'],
  ['maxLocalOptima', 'the limit on minima was reached'],
  ['minDiameter', 'the best box is as small as was asked for'],
  ['minImprovement', 'the last gain was smaller than was asked for'],
  ['stalled', 'the optimizer found no further point to evaluate'],
  ['aborted', 'the run was interrupted'],
  ['error', 'an error ended the run'],
]);

/** A reason of a third-party optimizer's own is given as it is. */
export function explainStop(reason: StopReason): string {
  return IN_WORDS.get(reason) ?? reason;
}

const LONGEST_LIST = 10;

/** What a user should know before they trust the best point. */
export function warningsAbout({
  violation = 0,
  onBounds,
  evaluations,
  failures,
}: Pick<Result, 'violation' | 'onBounds' | 'evaluations' | 'failures'>): string[] {
  const warnings = [];
  if (violation > 0)
    warnings.push(
      `No point met the constraints. The best has the least violation, ${violation} in all.`,
    );
  if (failures > evaluations / 2)
    warnings.push(
      'Most evaluations failed. If the cause has passed, resume the journal with --retry-failed.',
    );
  if (onBounds.length > 0) {
    const others = onBounds.length - LONGEST_LIST;
    const names =
      onBounds.slice(0, LONGEST_LIST).join(', ') + (others > 0 ? ` and ${others} more` : '');
    warnings.push(
      `The best point lies on a bound of ${names}. Wider bounds may give a better one.`,
    );
  }
  return warnings;
}
