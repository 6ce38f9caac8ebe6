import { InputError, RunError } from '../errors';
import { warningsAboutGrid } from '../explain';
import { isFeasible } from '../evaluation/evaluation';
import type { Gate } from '../evaluation/gate';
import type { KnownPoints, KnownRecord } from '../evaluation/known';
import { OutcomeReader, readerSetupOf } from '../evaluation/reader';
import { optimizerFault } from '../evaluation/recorder';
import { widthOf } from '../evaluation/shape';
import { failureMessage } from '../evaluation/stages/failures';
import type { Journal } from '../evaluation/stages/journal';
import type { LiveSetup } from '../evaluation/stages/stack';
import { tolerancesOf } from '../evaluation/violation';
import type { ConstraintScales, Evaluator, GlobalOptimizer, Penalty } from '../interfaces';
import { messageOf } from '../messages';
import { Domain } from '../problem/domain';
import { describePoint, presentPoint, type UserPoint } from '../problem/variables';
import type { Progress, Result, StopReason } from '../result';
import { Pacer } from '../scheduling/event-loop';
import type { JobRecorder } from '../scheduling/job-recorder';
import type { JobRunner } from '../scheduling/job-runner';
import type { OutageWatch } from '../scheduling/outage-watch';
import { Scheduler } from '../scheduling/scheduler';
import { Totals } from '../scheduling/totals';
import { Coordinator } from './coordinator';
import { awaitStragglers } from './ending';
import { Minima } from './minima';
import { Outages } from './outages';
import { Reporter, withoutLists } from './report';
import { EARLY_ENDS, Resumption } from './resumption';
import { openGate, readKnown } from './sources';
import { recordReader } from './standing';

/** Ends a run for which the user set no limit on evaluations or time. */
const DEFAULT_MAX_EVALUATIONS = 1_000_000;
const HEARTBEAT_MS = 20;
/** With nothing to check, the timer only keeps the process alive for a promise that is still open. */
const IDLE_HEARTBEAT_MS = 1000;
const PROGRESS_MS = 100;

export interface RunSetup extends LiveSetup {
  readonly optimizer: GlobalOptimizer;
  readonly penalty: Penalty;
  readonly evaluator?: Pick<Evaluator, 'evaluate' | 'capacity'>;
  readonly jobRunner?: JobRunner;
  readonly seed: number;
  readonly parallelism: number;
  readonly ordered: boolean;
  readonly cache: boolean;
  readonly journal?: Journal;
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  /** For the value that is minimised, which is the negated objective when maximising. */
  readonly target?: number;
  readonly outageSeconds?: number;
  readonly known?: readonly KnownRecord[];
  /** Those of the evaluator, which are read at the end. */
  readonly warnings?: Iterable<string>;
  /** The first gives up the evaluations under way, and the second waits for them. */
  readonly signal?: AbortSignal;
  readonly stopSignal?: AbortSignal;
  /** Called whenever the run can do nothing more until a point is answered. */
  readonly onIdle?: () => void;
  /** True if someone tells the answers by hand. Nothing is then tried again, and waiting does not keep the process alive. */
  readonly isAttended?: boolean;
  readonly onProgress?: (progress: Progress<UserPoint>) => void;
}

/**
 * With one lane the first value at the target can end the run at once. With more, how far the
 * others had come by then would depend on timing, so the scheduler lets their leases run out.
 */
export function haltValue(setup: Pick<RunSetup, 'parallelism' | 'target' | 'problem'>): number {
  return setup.parallelism === 1 ? stopValue(setup) : NaN;
}

/** Under noise one value at the target may be luck, so only an estimate can end the run. */
function stopValue({ target = -Infinity, problem }: Pick<RunSetup, 'target' | 'problem'>): number {
  return problem.noisy ? -Infinity : target;
}

/** Runs an optimizer on a problem, from the first evaluation to the result. */
export function solve(setup: RunSetup): Promise<Result<UserPoint>> {
  return new Session(setup).run();
}

class Session {
  private readonly startTime = performance.now();
  private lastProgress = this.startTime;
  private readonly minima = new Minima();
  private readonly firstScales: ConstraintScales;
  private readonly domain: Domain;
  private readonly outages: Outages;
  private readonly known: KnownPoints | undefined;
  private givenUp = 0;
  private readonly gridSize: number;
  private readonly totals: Totals;
  private readonly reader: OutcomeReader;
  private readonly resumption: Resumption | undefined;
  private readonly scheduler: Scheduler;
  private readonly gate: Gate<JobRecorder>;
  private readonly watch: OutageWatch | undefined;
  private readonly coordinator: Coordinator;
  private readonly reporter: Reporter;

  constructor(private readonly setup: RunSetup) {
    const { problem, penalty, terms, journal, parallelism, ordered, logger } = setup;
    const { maxEvaluations, maxSeconds, target } = setup;
    const { minima } = this;
    this.firstScales = penalty.initialScales ?? { tolerances: terms.equalityTolerance };
    const domain = (this.domain = new Domain(problem));
    const totals = (this.totals = new Totals(domain.dimension, haltValue(setup)));
    totals.onRejection = ({ point, reason }) =>
      void logger?.warn(failureMessage(domain.locate(point), problem, reason));
    const reader = (this.reader = new OutcomeReader({ ...readerSetupOf(problem), penalty }));

    const budget =
      maxEvaluations ?? (maxSeconds === undefined ? DEFAULT_MAX_EVALUATIONS : Infinity);
    const ends = { budget, target: stopValue(setup) };
    const resumption = (this.resumption = journal && this.resume(journal, ends));
    const order = ordered ? undefined : resumption?.commitOrder();
    const earlier = journal?.budgets.filter((then) => then < (maxEvaluations ?? Infinity)) ?? [];
    const gridSize = (this.gridSize =
      setup.cache && domain.dimension > 0 && !setup.known?.length
        ? domain.grid.levels.reduce((a, b) => a * b)
        : Infinity);
    const earlierBudgets = setup.optimizer.plansByBudget ? earlier.toSorted((a, b) => a - b) : [];
    this.outages = new Outages({
      totals,
      logger,
      seconds: setup.outageSeconds,
      sink: journal?.sink,
    });
    const known = (this.known = readKnown(setup.known ?? [], problem, this.firstScales));
    const { gate, watch } = openGate(setup, {
      ...{ domain, reader, totals, resumption, known, budget },
      outages: this.outages,
      onBudgetSpent: () => this.scheduler.stop('maxEvaluations'),
      wakeScheduler: () => this.scheduler.lookAgain(),
    });
    [this.gate, this.watch] = [gate, watch];
    this.scheduler = new Scheduler({
      totals,
      parallelism,
      ordered,
      order,
      earlierBudgets,
      gridSize,
      watch,
      onIdle: setup.onIdle,
      ...ends,
    });

    this.coordinator = new Coordinator({
      ...{ problem, domain, reader, totals, minima, target, ordered, logger },
      seed: setup.seed,
      noisy: problem.noisy ?? false,
      remember: (key, compute) => (resumption ? resumption.remember(key, compute) : compute()),
      budget: maxEvaluations,
      budgets: maxEvaluations === undefined ? earlier : [...earlier, maxEvaluations],
      equalityTolerance: terms.equalityTolerance,
      hasFixedPenalty: penalty.supervise === undefined,
      scales: this.firstScales,
      scheduler: this.scheduler,
      site: { gate: this.gate, pacer: new Pacer(), parallelism },
      remote: () => this.remote(),
    });
    this.reporter = new Reporter({ problem, domain, totals, minima, resumption });
  }

  async run(): Promise<Result<UserPoint>> {
    const { totals, scheduler } = this;
    const { signal, jobRunner, maxSeconds, onProgress } = this.setup;
    const abort = () => totals.halt('aborted');
    const blameOptimizer = (cause: unknown) => totals.halt('error', optimizerFault(cause));
    const signals = [signal, this.setup.stopSignal].filter((each) => each !== undefined);
    if (signals.some(({ aborted }) => aborted)) abort();
    for (const each of signals) each.addEventListener('abort', abort);
    const heartbeat = setInterval(
      () => this.beat(),
      maxSeconds === undefined && !onProgress && !this.resumption
        ? IDLE_HEARTBEAT_MS
        : HEARTBEAT_MS,
    );

    if (this.setup.isAttended && typeof heartbeat === 'object') heartbeat.unref();

    this.optimize().then((reason) => scheduler.stop(reason), blameOptimizer);
    const ending = await scheduler.run().catch((cause: unknown) => {
      blameOptimizer(cause);
      return 'error';
    });
    for (const each of signals) each.removeEventListener('abort', abort);
    jobRunner?.halt();
    this.gate.readAsTheyArrive();
    const { logger, parallelism } = this.setup;
    const collect = () => jobRunner?.collect();
    const workerTime = 1000 * this.seconds * parallelism;
    this.givenUp = await awaitStragglers(ending, {
      scheduler,
      totals,
      signal,
      logger,
      workerTime,
      collect,
    });
    clearInterval(heartbeat);
    const isExhausted = scheduler.evaluations >= this.gridSize && !EARLY_ENDS.includes(ending);
    const stopReason = isExhausted ? 'exhausted' : ending;
    try {
      this.coordinator.conclude();
      const sure = totals.estimate ?? (isExhausted ? totals.best.evaluation : undefined);
      if (sure && isFeasible(sure))
        this.coordinator.addMinimum(sure, undefined, totals.estimate && 'mean of repeats');
    } catch (cause) {
      blameOptimizer(cause);
    }
    this.resumption?.conclude(stopReason);
    const result = this.resultFor(stopReason);
    this.resumption?.recordEnd(stopReason, this.reporter.minima(), result && withoutLists(result));
    this.reportProgress();
    return this.vouchFor(result, stopReason);
  }

  /** The tolerance of each equality, where a module has adapted them. */
  private get adaptedTolerances(): number[] | undefined {
    const { scales } = this.coordinator;
    const count = this.totals.best.evaluation?.equalities.length;
    return count && scales !== this.firstScales
      ? tolerancesOf(count, this.setup.problem.limits, scales.tolerances)
      : undefined;
  }

  private resume(journal: Journal, ends: { budget: number; target: number }): Resumption {
    const { problem, terms, maxEvaluations, maxSeconds, target, onError } = this.setup;
    const shapeSoFar = () => this.reader.shape ?? journal.summary?.shape;
    return new Resumption(journal, {
      ...ends,
      totals: this.totals,
      stop: (reason) => this.scheduler.stop(reason),
      options: {
        maxEvaluations,
        maxSeconds,
        target: target && (problem.maximize ? -target : target),
        onError,
        timeoutSeconds: terms.timeoutSeconds,
      },
      recordReader: (isOver) =>
        recordReader(
          { ...readerSetupOf(problem), shape: shapeSoFar() },
          isOver ? this.coordinator.scales : this.firstScales,
        ),
      judgement: () => {
        const shape = shapeSoFar();
        return {
          equalityTolerances: this.adaptedTolerances,
          slacks: this.coordinator.scales.slacks,
          shape: shape && widthOf(shape) > 0 ? shape : undefined,
        };
      },
    });
  }

  /** Known values, and the outage watch that skipped errors need, are here. With either, the jobs stay here too. */
  private remote() {
    const { jobRunner: runner, cache, onError } = this.setup;
    const { shape } = this.reader;
    const mayTravel =
      shape &&
      !cache &&
      !this.known &&
      onError === 'stop' &&
      this.resumption?.replay.isExhausted !== false;
    return mayTravel && runner?.accepts(shape) ? { runner, shape } : undefined;
  }

  private async optimize(): Promise<StopReason> {
    const { coordinator } = this;
    const { optimizer } = this.setup;
    const { domain, known } = this;
    const { scaledStart, scaledStarts, dimension } = domain;
    coordinator.keepHistory(optimizer.historySize ?? 0);
    if (known && dimension > 0) {
      coordinator.known = await coordinator.evaluate(
        known.shown.map((x) => domain.pin(x)),
        { together: true },
      );
      coordinator.start = coordinator.known.find(({ value }) => value < Infinity);
      if (coordinator.noisy) known.forget();
    }
    if (scaledStart && dimension > 0)
      [coordinator.start, ...coordinator.starts] = await coordinator.evaluate([
        scaledStart,
        ...scaledStarts,
      ]);
    const reason = await optimizer.optimize(coordinator);
    return typeof reason === 'string' ? reason : 'converged';
  }

  private get seconds(): number {
    return (performance.now() - this.startTime) / 1000;
  }

  private beat(): void {
    this.resumption?.flush();
    this.resumption?.keepSummary(this.minima.revision, () => this.reporter.minima());
    if (this.seconds >= (this.setup.maxSeconds ?? Infinity)) this.totals.halt('maxSeconds');
    if (performance.now() - this.lastProgress >= PROGRESS_MS) this.reportProgress();
  }

  private reportProgress(): void {
    const { onProgress, jobRunner, maxEvaluations, maxSeconds } = this.setup;
    jobRunner?.collect();
    this.lastProgress = performance.now();
    try {
      onProgress?.({
        ...this.reporter.progress(),
        minima: this.minima.size,
        seconds: this.seconds,
        maxEvaluations,
        maxSeconds,
      });
    } catch (cause) {
      this.totals.halt('error', { message: `onProgress threw: ${messageOf(cause)}`, cause });
    }
  }

  private resultFor(stopReason: StopReason): Result<UserPoint> | undefined {
    const { reporter, coordinator } = this;
    const { seed, warnings = [] } = this.setup;
    const { scales, additions, localSearches } = coordinator;
    const findings = reporter.findings(scales, this.adaptedTolerances !== undefined);
    const facts = findings && {
      ...findings,
      ...(this.totals.lostCalls > 0 && { lostCalls: this.totals.lostCalls }),
      localSearches,
      stopReason,
      seed,
      seconds: this.seconds,
    };
    if (stopReason === 'exhausted' && facts) facts.warnings = warningsAboutGrid(facts);
    const { givenUp } = this;
    const dropped = `${givenUp} evaluation(s) were still under way at the end. They were given up, and are not counted.`;
    facts?.warnings.push(
      ...this.outages.warnings(stopReason === 'maxEvaluations' && this.watch?.isInDoubt === true),
      ...(givenUp > 0 ? [dropped] : []),
      ...additions.warnings,
      ...warnings,
    );
    // A module's own fields come last, and replace none of the run's.
    return facts && { ...facts, ...additions.fields, ...facts };
  }

  /** Throws if there was a fault, or no point succeeded. */
  private vouchFor(
    result: Result<UserPoint> | undefined,
    stopReason: StopReason,
  ): Result<UserPoint> {
    const { problem } = this.setup;
    const { fault } = this.totals;
    // An optimizer may find that its parameters do not fit the problem.
    if (fault?.cause instanceof InputError && !fault.point) throw fault.cause;
    if (fault) {
      const x = fault.point && this.domain.locate(fault.point);
      const place = x ? ` (at ${describePoint(x, problem)})` : '';
      const point = x && presentPoint(x, problem);
      throw new RunError(fault.message + place, { ...fault, point, result });
    }
    if (!result) throw new RunError(this.reporter.whyEmpty(stopReason));
    return result;
  }
}
