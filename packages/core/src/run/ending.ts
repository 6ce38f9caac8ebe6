import type { StopReason } from '../result';
import type { Scheduler } from '../scheduling/scheduler';
import type { Totals } from '../scheduling/totals';
import type { RunSetup } from './setup';

/** After an abort, the evaluations under way get this long. After a time limit they get at least the second. */
const [ABORT_MS, TIME_LIMIT_MS] = [1000, 10_000];
/** An evaluation that takes this many times the usual is taken to hang. */
const HANGING = 20;
/** A wait that is over by then needs no explanation. */
const SILENCE_MS = 300;

/** Waits for the evaluations that are under way when a run is halted. Resolves to the number that it gave up. */
export async function awaitStragglers(
  reason: StopReason,
  seconds: number,
  { signal, logger, parallelism, jobRunner }: RunSetup,
  { scheduler, totals }: { scheduler: Scheduler; totals: Totals },
): Promise<number> {
  jobRunner?.collect();
  const usual = (1000 * seconds * parallelism) / Math.max(totals.evaluations - totals.underWay, 1);
  // Whoever stops a run softly is there to abort it, and an abort may come at any time.
  const patience =
    reason === 'aborted'
      ? Infinity
      : Math.max(reason === 'maxSeconds' ? TIME_LIMIT_MS : ABORT_MS, HANGING * usual);

  const timers: ReturnType<typeof setTimeout>[] = [];
  let onAbort: () => void = () => undefined;
  const deadline = new Promise<void>((resolve) => {
    onAbort = () => void timers.push(setTimeout(resolve, ABORT_MS));
    timers.push(setTimeout(resolve, Math.min(patience, 2 ** 31 - 1)));
  });
  if (signal?.aborted) onAbort();
  signal?.addEventListener('abort', onAbort);
  const explain = () => {
    const limit = patience < Infinity ? `, for up to ${Math.ceil(patience / 1000)} s` : '';
    if (totals.underWay > 0 && !signal?.aborted)
      logger?.warn(
        `Nothing new is started. Waiting for ${totals.underWay} evaluation(s) under way${limit}, so that they are not lost.`,
      );
  };
  timers.push(setTimeout(explain, SILENCE_MS));

  await scheduler.drain(deadline);
  signal?.removeEventListener('abort', onAbort);
  timers.forEach(clearTimeout);
  jobRunner?.collect();
  return totals.giveUpOpen();
}
