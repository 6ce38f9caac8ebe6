import { Gate } from '../evaluation/gate';
import { KnownPoints } from '../evaluation/known';
import { OutcomeReader, readerSetupOf, recordReader } from '../evaluation/reader';
import { CircuitBreaker } from '../evaluation/stages/circuit-breaker';
import { FailedPoint, failureMessage } from '../evaluation/stages/failures';
import { sourceFor } from '../evaluation/stages/stages';
import { Front } from '../geometry/front';
import { messageOf } from '../messages';
import { Domain } from '../problem/domain';
import { CommitOrder } from '../scheduling/commit-order';
import { Scheduler } from '../scheduling/scheduler';
import { Stall } from '../scheduling/stall';
import { Totals } from '../scheduling/totals';
import { Coordinator } from './coordinator';
import { Minima } from './minima';
import { Reporter } from './report';
import { Resumption } from './resumption';
import { budgetOf, haltValue, stopValue, type RunSetup } from './setup';
import { Shards } from './shards';

export type Parts = ReturnType<typeof partsOf>;

/** Builds the parts of a run. Each knows only those before it. */
export function partsOf(setup: RunSetup) {
  const { problem, penalty, terms, journal, parallelism, ordered, cache, logger } = setup;
  const [budget, sink] = [budgetOf(setup), journal?.sink];
  const domain = new Domain(problem, setup.repair);
  const scales = penalty.initialScales ?? { tolerances: terms.equalityTolerance };
  const totals = new Totals(domain.dimension, haltValue(setup), scales);
  if (problem.goals) totals.front = new Front();
  totals.onRejection = ({ point, reason }) =>
    void logger?.warn(failureMessage(domain.locate(point), problem, reason));
  const reader = new OutcomeReader({ ...readerSetupOf(problem), penalty });
  const records = (setup.known ?? []).map(({ x, outcome }) => ({
    ...recordReader(readerSetupOf(problem), scales)(outcome),
    x,
  }));
  const known = records.length > 0 ? new KnownPoints(records, problem.noisy ?? false) : undefined;

  const earlierBudgets =
    journal?.budgets.filter((then) => then < (setup.maxEvaluations ?? Infinity)) ?? [];
  const scheduler = new Scheduler({
    ...{ totals, parallelism, ordered, budget },
    target: stopValue(setup),
    stall:
      setup.stallEvaluations === undefined ? undefined : new Stall(setup.stallEvaluations, totals),
    order:
      journal && !ordered
        ? new CommitOrder(journal.commits, (commit) =>
            totals.haltIfFails(() => sink?.addCommit(commit)),
          )
        : undefined,
    earlierBudgets: setup.optimizer.plansByBudget ? earlierBudgets.toSorted((a, b) => a - b) : [],
    gridSize:
      cache && domain.dimension > 0 && !known ? (setup.repair?.gridSize ?? domain.size) : Infinity,
    hasManyRepeats: setup.repair !== undefined,
    onIdle: setup.onIdle,
  });
  const resumption = journal && new Resumption(journal, setup, { totals, scheduler, reader });

  const proven = resumption?.provenPoint;
  const breaker = setup.isStudy
    ? undefined
    : new CircuitBreaker({
        ...{ totals, budget, proven, sink, logger },
        outageSeconds: setup.outageSeconds,
        countsErrors: setup.onError === 'skip',
        countsNaN: problem.program !== undefined,
        isBatched: setup.onIdle !== undefined,
      });
  const source = sourceFor({
    ...setup,
    ...{ sink, breaker },
    replay: resumption?.replay,
    isProven: proven !== undefined || setup.isStudy === true,
    onActivity: setup.onIdle && (() => scheduler.lookAgain()),
    onFailure: (x, error) => {
      const level = error instanceof FailedPoint ? 'warn' : 'debug';
      logger?.[level](failureMessage(x, problem, messageOf(error)));
      totals.firstBreakdown ??= messageOf(error);
    },
  });
  const capacity = () => Math.min(parallelism, setup.evaluator?.capacity ?? Infinity);
  const gate = new Gate({ problem, domain, source, reader, capacity, known });
  if (!ordered) gate.readAsTheyArrive();

  const minima = new Minima();
  const shared = { domain, totals, minima, resumption };
  const coordinator = new Coordinator(setup, {
    ...shared,
    reader,
    scheduler,
    gate,
    shards: new Shards(scheduler, setup.placeShard),
    known,
    earlierBudgets,
  });
  const reporter = new Reporter({ ...shared, problem, known });
  return { ...shared, scheduler, breaker, gate, coordinator, reporter };
}
