/** A batch is in its tail when no more than this share of it is under way. */
const TAIL = 0.25;
/** The share of the workers that may wait, and the rounds after which a batch counts as stuck. */
const [MOST_WAITING, MOST_ROUNDS] = [0.5, 2];

/** A point that is under way. */
export interface Running {
  readonly priority: number;
  /** The number of points that were asked for with it. */
  readonly batch: number;
  /** The evaluations that have been committed since it began. */
  readonly age: number;
}

/**
 * Whether the free workers should wait for the most urgent batch to end. Its search will then ask
 * for as many points again, and each worker that has begun other work by then would hold it up.
 */
export function awaitsBatchTail(
  running: readonly Running[],
  priority: number,
  parallelism: number,
): boolean {
  const urgent = Math.min(...running.map((each) => each.priority));
  const left = running.filter((each) => each.priority === urgent);
  if (urgent >= priority) return false;
  const [{ batch, age }] = left;
  const needed = Math.min(batch - left.length, MOST_WAITING * parallelism);
  const isInTail = left.length <= TAIL * batch && age < MOST_ROUNDS * parallelism;
  return isInTail && parallelism - running.length <= needed;
}
