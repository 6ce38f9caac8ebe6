/** The most steps in one lease. */
export const LONGEST_LEASE = 4096;
/** Work in flight when the target is met adds at most one part in this many to the evaluations. */
const OVERSHOOT_DIVISOR = 16;

export interface LeaseTerms {
  /** The evaluations that are left to lease, and those that are committed. */
  readonly available: number;
  readonly evaluations: number;
  readonly parallelism: number;
  readonly target: number;
  readonly hasAnswer: boolean;
  readonly mayStall: boolean;
}

/** The steps to lease to a job whose next request has `wanted` points. */
export function leaseSize(wanted: number, terms: LeaseTerms): number {
  const { available, evaluations, parallelism, target, hasAnswer } = terms;
  // Progress shows only at a commit, so there is one after every round of points.
  if (terms.mayStall) return Math.min(Math.max(wanted, 1), parallelism, available);
  // The first answer may call for a reserve, so no single lease takes the whole budget before it.
  let size = hasAnswer ? available : evaluations + 1;
  if (parallelism > 1) {
    // Shares shrink with what is left, so that all lanes reach the end of the budget together.
    size = Math.ceil(available / (2 * parallelism));
    if (target > -Infinity)
      size = Math.min(size, Math.ceil(evaluations / (OVERSHOOT_DIVISOR * parallelism)));
    size = Math.max(size, Math.min(wanted, parallelism));
  }
  return Math.min(size, available, LONGEST_LEASE);
}

/** What a parallel run leaves unleased beside a lease. Stored journals replay only if their last leases are cut the same. */
export function marginFor(size: number): number {
  return size < 4 ? 0 : Math.ceil(size / 32);
}
