import { Gate } from '../evaluation/gate';
import { KnownPoints, type KnownRecord } from '../evaluation/known';
import { readerSetupOf, type OutcomeReader } from '../evaluation/reader';
import { caching } from '../evaluation/stages/cache';
import { GivenUp } from '../evaluation/stages/failures';
import type { ChargingRecorder, Source } from '../evaluation/stages/source';
import { liveSource, mayBreakDown } from '../evaluation/stages/stack';
import type { ConstraintScales } from '../interfaces';
import type { Domain } from '../problem/domain';
import type { Problem } from '../problem/problem';
import { isPromise } from '../promises';
import type { JobRecorder } from '../scheduling/job-recorder';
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
  readonly onAnswer: (() => void) | undefined;
}

/** The gate of a run, with those stages before the evaluator that the run needs. */
export function openGate(setup: RunSetup, parts: GateParts): Gate<JobRecorder> {
  const { problem, journal, evaluator, parallelism, onError } = setup;
  const { domain, reader, totals, outages, resumption, known, budget } = parts;
  const proven = resumption?.provenPoint;
  const guard =
    mayBreakDown(setup) && !setup.isAttended
      ? outages.termsFor({
          proven,
          countsErrors: onError === 'skip',
          countsNaN: problem.program !== undefined,
        })
      : undefined;
  const live = liveSource(
    { ...setup, onBreakdown: (reason) => (totals.firstBreakdown ??= reason) },
    journal?.sink,
    proven !== undefined || setup.isAttended === true,
    guard,
  );
  // A probe for an outage takes an evaluation that a lease may have been promised.
  const withinBudget: Source = (...request) => {
    if (totals.probes === 0 || totals.evaluations <= budget) return live(...request);
    parts.onBudgetSpent();
    throw new GivenUp();
  };

  let source: Source<ChargingRecorder> = guard || resumption ? withinBudget : live;
  if (resumption) source = resumption.replay.before(source);
  if (parts.onAnswer) source = announcing(source, parts.onAnswer);
  if (setup.cache) source = caching(source);
  const capacity = () => Math.min(parallelism, evaluator?.capacity ?? Infinity);
  const gate = new Gate<JobRecorder>({ problem, domain, source, reader, capacity, known });
  if (!setup.ordered) gate.readAsTheyArrive();
  return gate;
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
