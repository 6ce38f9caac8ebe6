import { Gate } from '../evaluation/gate';
import { KnownPoints, type KnownRecord } from '../evaluation/known';
import { hasNoValue } from '../evaluation/outcome';
import { readerSetupOf, type OutcomeReader } from '../evaluation/reader';
import { caching } from '../evaluation/stages/cache';
import { GivenUp } from '../evaluation/stages/failures';
import { OutageGuard } from '../evaluation/stages/outage';
import type { ChargingRecorder, Source } from '../evaluation/stages/source';
import { liveSource, mayBreakDown } from '../evaluation/stages/stack';
import type { ConstraintScales } from '../interfaces';
import type { Domain } from '../problem/domain';
import type { Problem } from '../problem/problem';
import { isPromise } from '../promises';
import type { JobRecorder } from '../scheduling/job-recorder';
import { OutageWatch } from '../scheduling/outage-watch';
import type { Totals } from '../scheduling/totals';
import type { Outages } from './outages';
import type { Resumption } from './resumption';
import type { RunSetup } from './solve';
import { recordReader } from './standing';

export interface GateParts {
  readonly domain: Domain;
  readonly reader: OutcomeReader;
  readonly totals: Totals;
  readonly outages: Outages;
  readonly resumption: Resumption | undefined;
  readonly known: KnownPoints | undefined;
  readonly budget: number;
  readonly onBudgetSpent: () => void;
  readonly wakeScheduler: () => void;
}

/** The gate of a run, with those stages before the evaluator that the run needs. */
export function openGate(
  setup: RunSetup,
  parts: GateParts,
): { gate: Gate<JobRecorder>; watch: OutageWatch | undefined } {
  const { problem, journal, evaluator, parallelism, onError } = setup;
  const { domain, reader, totals, outages, resumption, known, budget } = parts;
  const proven = resumption?.provenPoint;
  const countsNaN = problem.program !== undefined;
  const capacity = () => Math.min(parallelism, evaluator?.capacity ?? Infinity);

  let guard: OutageGuard | undefined;
  let watch: OutageWatch | undefined;
  const guarding = (source: Source) => {
    const { accounts } = outages;
    guard = new OutageGuard(source, {
      ...accounts,
      ...{ proven, countsNaN, capacity },
      isBatched: setup.onIdle !== undefined,
      countsErrors: onError === 'skip',
      hasRoom: () => totals.evaluations + (resumption?.replay.unusedEvaluations ?? 0) < budget,
      onChange: parts.wakeScheduler,
      onBreakdown: (place) => watch?.noteBreakdown(place, 'live'),
      onOutage: (...outage) => {
        watch?.forget();
        accounts.onOutage(...outage);
      },
    });
    watch = new OutageWatch(guard, setup.cache, resumption);
    return guard.evaluate;
  };
  const live = liveSource(
    { ...setup, onBreakdown: (reason) => (totals.firstBreakdown ??= reason) },
    journal?.sink,
    proven !== undefined || setup.isAttended === true,
    mayBreakDown(setup) && !setup.isAttended ? guarding : undefined,
  );
  // A probe without a spare takes an evaluation that a lease was promised, unless it finds an outage.
  const withinBudget: Source = (x, recorder, step) => {
    if (totals.probes === 0 || totals.evaluations <= budget) return live(x, recorder, step);
    if (guard?.verdict) {
      return guard.verdict.then(() => {
        if (recorder.isHalted) throw new GivenUp();
        return withinBudget(x, recorder, step);
      });
    }
    parts.onBudgetSpent();
    throw new GivenUp();
  };

  let source: Source<ChargingRecorder> = watch || resumption ? withinBudget : live;
  if (resumption) {
    source = resumption.replay.before(source, ({ outcome, reason, isLost }, place) => {
      const isBreakdown = reason !== undefined || (countsNaN && hasNoValue(outcome));
      if (isBreakdown && !isLost) watch?.noteBreakdown(place, 'replayed');
    });
  }
  if (setup.onIdle) source = announcing(source, parts.wakeScheduler);
  if (setup.cache) source = caching(source);
  if (watch) source = watch.before(source);
  const gate = new Gate<JobRecorder>({ problem, domain, source, reader, capacity, known });
  if (!setup.ordered) gate.readAsTheyArrive();
  return { gate, watch };
}

function announcing(source: Source<ChargingRecorder>, onAnswer: () => void): typeof source {
  return (...request) => {
    const outcome = source(...request);
    if (isPromise(outcome)) outcome.then(onAnswer, onAnswer);
    return outcome;
  };
}

export function readKnown(
  records: readonly KnownRecord[],
  problem: Problem,
  scales: ConstraintScales,
): KnownPoints | undefined {
  const setup = readerSetupOf(problem);
  const all = records.map(({ x, outcome }) => ({ ...recordReader(setup, scales)(outcome), x }));
  return all.length > 0 ? new KnownPoints(all) : undefined;
}
