import { InputError, RunError } from '../errors';
import { isFeasible } from '../evaluation/evaluation';
import { optimizerFault } from '../evaluation/recorder';
import { warningsAboutGrid } from '../explain';
import { messageOf } from '../messages';
import { describePoint, presentPoint, type UserPoint } from '../problem/variables';
import type { Result, StopReason } from '../result';
import { awaitStragglers } from './ending';
import { partsOf, type Parts } from './parts';
import { withoutLists } from './report';
import { EARLY_ENDS } from './resumption';
import type { RunSetup } from './setup';

const HEARTBEAT_MS = 20;
/** With nothing to check, the timer only keeps the process alive for a promise that is still open. */
const IDLE_HEARTBEAT_MS = 1000;
const PROGRESS_MS = 100;

type Session = Parts & { readonly setup: RunSetup; readonly seconds: () => number };

/** Runs an optimizer on a problem, from the first evaluation to the result. */
export async function solve(setup: RunSetup): Promise<Result<UserPoint>> {
  const startTime = performance.now();
  const session = {
    ...partsOf(setup),
    setup,
    seconds: () => (performance.now() - startTime) / 1000,
  };
  const { resumption, reporter, gate } = session;

  const heartbeat = startHeartbeat(session);
  const ending = await search(session);
  setup.jobRunner?.halt();
  gate.readAsTheyArrive();
  const givenUp = await awaitStragglers(ending, session.seconds(), setup, session);
  clearInterval(heartbeat);
  const stopReason = conclude(session, ending);
  resumption?.conclude(stopReason);
  const result = resultOf(session, stopReason, givenUp);
  resumption?.recordEnd(stopReason, reporter.minima(), result && withoutLists(result));
  reportProgress(session);
  return vouchFor(session, result, stopReason);
}

/** Sees to the time limit, the progress and the journal while the run goes on. */
function startHeartbeat(session: Session): ReturnType<typeof setInterval> {
  const { setup, resumption, minima, reporter, totals, seconds } = session;
  const { maxSeconds, onProgress } = setup;
  let lastProgress = performance.now();
  const beat = () => {
    resumption?.flush();
    resumption?.keepSummary(minima.revision, () => reporter.minima());
    if (seconds() >= (maxSeconds ?? Infinity)) totals.halt('maxSeconds');
    if (performance.now() - lastProgress < PROGRESS_MS) return;
    lastProgress = performance.now();
    reportProgress(session);
  };
  const isIdle = maxSeconds === undefined && !onProgress && !resumption;
  const heartbeat = setInterval(beat, isIdle ? IDLE_HEARTBEAT_MS : HEARTBEAT_MS);
  if (setup.isStudy && typeof heartbeat === 'object') heartbeat.unref();
  return heartbeat;
}

async function search({ setup, totals, scheduler, coordinator }: Session): Promise<StopReason> {
  const abort = () => totals.halt('aborted');
  const blameOptimizer = (cause: unknown) => totals.halt('error', optimizerFault(cause));
  const signals = [setup.signal, setup.stopSignal].filter((each) => each !== undefined);
  if (signals.some(({ aborted }) => aborted)) abort();
  for (const each of signals) each.addEventListener('abort', abort);

  coordinator.optimize().then((reason) => scheduler.stop(reason), blameOptimizer);
  const ending = await scheduler.run().catch((cause: unknown) => {
    blameOptimizer(cause);
    return 'error';
  });
  for (const each of signals) each.removeEventListener('abort', abort);
  return ending;
}

/** Lets the modules have their last word, and returns the reason that the result gives. */
function conclude({ totals, scheduler, coordinator }: Session, ending: StopReason): StopReason {
  const isExhausted = scheduler.isGridExhausted && !EARLY_ENDS.includes(ending);
  try {
    coordinator.conclude();
    const sure = totals.estimate ?? (isExhausted ? totals.best.evaluation : undefined);
    if (sure && isFeasible(sure))
      coordinator.addMinimum(sure, undefined, totals.estimate && 'mean of repeats');
  } catch (cause) {
    totals.halt('error', optimizerFault(cause));
  }
  return isExhausted ? 'exhausted' : ending;
}

function reportProgress({ setup, reporter, minima, totals, seconds }: Session): void {
  const { onProgress, jobRunner, maxEvaluations, maxSeconds } = setup;
  jobRunner?.collect();
  try {
    const limits = { maxEvaluations, maxSeconds };
    onProgress?.({ ...reporter.progress(), minima: minima.size, seconds: seconds(), ...limits });
  } catch (cause) {
    totals.halt('error', { message: `onProgress threw: ${messageOf(cause)}`, cause });
  }
}

function resultOf(
  session: Session,
  stopReason: StopReason,
  givenUp: number,
): Result<UserPoint> | undefined {
  const { setup, totals, reporter, breaker } = session;
  const { additions, localSearches } = session.coordinator;
  const findings = reporter.findings(additions.freeAxes);
  if (!findings) return undefined;
  const dropped = `${givenUp} evaluation(s) were still under way at the end. They were given up, and are not counted.`;
  const facts = {
    ...findings,
    warnings: [
      ...(stopReason === 'exhausted' ? warningsAboutGrid(findings) : findings.warnings),
      ...(breaker?.warnings ?? []),
      ...(givenUp > 0 ? [dropped] : []),
      ...additions.warnings,
      ...(setup.warnings ?? []),
    ],
    ...(totals.lostCalls > 0 && { lostCalls: totals.lostCalls }),
    ...{ localSearches, stopReason, seed: setup.seed, seconds: session.seconds() },
  };
  // A module's own fields come last, and replace none of the run's.
  return { ...facts, ...additions.fields, ...facts };
}

/** Throws if there was a fault, or no point succeeded. */
function vouchFor(
  { domain, totals: { fault }, reporter }: Session,
  result: Result<UserPoint> | undefined,
  stopReason: StopReason,
): Result<UserPoint> {
  // An optimizer may find that its parameters do not fit the problem.
  if (fault?.cause instanceof InputError && !fault.point) throw fault.cause;
  if (fault) {
    const x = fault.point && domain.locate(fault.point);
    const place = x ? ` (at ${describePoint(x, domain)})` : '';
    const point = x && presentPoint(x, domain);
    throw new RunError(fault.message + place, { ...fault, point, result });
  }
  if (!result) throw new RunError(reporter.whyEmpty(stopReason));
  return result;
}
