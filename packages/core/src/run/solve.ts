import { InputError, RunError } from '../errors';
import type { Evaluator, GlobalOptimizer } from '../interfaces';
import { messageOf } from '../messages';
import type { Progress, RawCandidate, Result, StopReason } from '../result';
import { Coordinator } from './coordinator';
import { Pacer } from './event-loop';
import { Gate } from './gate';
import type { Host } from './host';
import { Ledger, type JobAccount } from './ledger';
import { Minima } from './minima';
import { Reporter } from './report';
import { negating } from './sources/negation';
import { describePoint } from './variables';
import { Resumption } from './resumption';
import { Scheduler } from './scheduler';
import type { Steward } from './steward';
import { caching } from './sources/cache';
import type { Journal } from './sources/journal';
import type { Source } from './sources/source';
import { liveSource, type LiveSetup } from './sources/stack';

/** Ends a run for which the user set no limit on evaluations or time. */
const DEFAULT_MAX_EVALUATIONS = 1_000_000;
const HEARTBEAT_MS = 20;
/** With nothing to check, the timer only keeps the process alive for a promise that is still open. */
const IDLE_HEARTBEAT_MS = 1000;
const PROGRESS_MS = 100;
/** The evaluations that are kept back for ending on a feasible point. */
const POLISH_PER_VARIABLE = 150;

export interface RunSetup extends LiveSetup {
  readonly optimizer: GlobalOptimizer;
  readonly evaluator?: Evaluator;
  readonly host?: Host;
  readonly seed: number;
  readonly parallelism: number;
  readonly ordered: boolean;
  readonly cache: boolean;
  readonly journal?: Journal;
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  /** For the value that is minimised, which is the negated objective when maximising. */
  readonly target?: number;
  readonly candidates?: readonly RawCandidate[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/**
 * With one lane the first value at the target can end the run at once. With more, how far the
 * others had come by then would depend on timing, so the scheduler lets their leases run out.
 */
export function haltValue({
  parallelism,
  target = -Infinity,
}: Pick<RunSetup, 'parallelism' | 'target'>): number {
  return parallelism === 1 ? target : NaN;
}

/** Runs an optimizer on a problem, from the first evaluation to the result. */
export function solve(setup: RunSetup): Promise<Result> {
  return new Session(setup).run();
}

class Session {
  private readonly startTime = performance.now();
  private lastProgress = this.startTime;
  private readonly minima = new Minima();
  private readonly ledger: Ledger;
  private readonly scheduler: Scheduler;
  private readonly coordinator: Coordinator;
  private readonly reporter: Reporter;
  private readonly resumption: Resumption | undefined;

  constructor(private readonly setup: RunSetup) {
    const {
      domain,
      problem,
      evaluator,
      host,
      journal,
      cache,
      parallelism,
      ordered,
      maxEvaluations,
      maxSeconds,
      target,
    } = setup;
    const ledger = (this.ledger = new Ledger(domain.dimension, haltValue(setup)));
    const budget =
      maxEvaluations ?? (maxSeconds === undefined ? DEFAULT_MAX_EVALUATIONS : Infinity);
    const ends = { budget, target: target ?? -Infinity };
    const sign = problem.maximize ? -1 : 1;
    const { onError, timeoutSeconds } = setup;
    const options = {
      maxEvaluations,
      maxSeconds,
      target: target && sign * target,
      onError,
      timeoutSeconds,
    };
    const stop = (reason: StopReason) => this.scheduler.stop(reason);
    const resumption = (this.resumption =
      journal && new Resumption(journal, { ledger, problem, stop, options, ...ends }));
    this.scheduler = new Scheduler({
      ledger,
      parallelism,
      ordered,
      order: ordered ? undefined : resumption?.commitOrder(),
      ...ends,
    });

    let source: Source<JobAccount> = liveSource(
      setup,
      journal?.sink,
      resumption?.hasSuccess ?? false,
    );
    if (resumption) source = resumption.replay.before(source);
    if (cache) source = caching(source);
    if (problem.maximize) source = negating(source);
    const capacity = () => Math.min(parallelism, evaluator?.capacity ?? Infinity);
    const gate = new Gate({ domain, source, feasibility: problem.feasibility, capacity });

    this.coordinator = new Coordinator({
      seed: setup.seed,
      budget: maxEvaluations,
      ordered: setup.ordered,
      candidates: setup.candidates?.map(({ x, lower, upper }) => ({
        point: domain.scale(x),
        box: { lower: domain.scale(lower), upper: domain.scale(upper) },
      })),
      target,
      domain,
      feasibility: problem.feasibility,
      equalities: problem.equalities ?? 0,
      ledger,
      scheduler: this.scheduler,
      site: { gate, pacer: new Pacer(), parallelism },
      // Known values are here, so while any may be needed the searches stay here too.
      host: () =>
        host?.wantsJobs && !cache && resumption?.replay.isExhausted !== false ? host : undefined,
      minima: this.minima,
      logger: setup.logger,
    });
    this.reporter = new Reporter(domain, sign, ledger, this.minima, resumption);
  }

  async run(): Promise<Result> {
    const { ledger, scheduler } = this;
    const { signal, host, maxSeconds, onProgress } = this.setup;
    const abort = () => ledger.halt('aborted');
    const blameOptimizer = (cause: unknown) => {
      ledger.halt('error', { message: `The optimizer threw: ${messageOf(cause)}`, cause });
    };
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const heartbeat = setInterval(
      () => this.beat(),
      maxSeconds === undefined && !onProgress && !this.resumption
        ? IDLE_HEARTBEAT_MS
        : HEARTBEAT_MS,
    );

    this.optimize().then((reason) => scheduler.stop(reason), blameOptimizer);
    const stopReason = await scheduler.run().catch((cause: unknown) => {
      blameOptimizer(cause);
      return 'error';
    });
    clearInterval(heartbeat);
    signal?.removeEventListener('abort', abort);
    host?.halt();
    await scheduler.drain();
    try {
      this.coordinator.conclude();
    } catch (cause) {
      blameOptimizer(cause);
    }
    this.resumption?.conclude(stopReason, this.reporter.minima());
    this.reportProgress();
    return this.conclude(stopReason);
  }

  private async optimize(): Promise<StopReason> {
    const { coordinator } = this;
    const { domain, optimizer } = this.setup;
    const { steward } = coordinator;
    if (domain.dimension === 0) {
      steward?.calibrate();
      const [onlyPoint] = await coordinator.evaluate([[]]);
      coordinator.addMinimum(onlyPoint);
      return 'converged';
    }
    if (steward) {
      this.planPolishes(steward);
      coordinator.start = await steward.begin(domain.scaledStart);
    } else if (domain.scaledStart) {
      [coordinator.start] = await coordinator.evaluate([domain.scaledStart]);
    }
    const reason = await optimizer.optimize(coordinator);
    await steward?.finish();
    return typeof reason === 'string' ? reason : 'converged';
  }

  /** A resumed run polishes wherever an earlier budget made it, or it would leave its journal there. */
  private planPolishes(steward: Steward): void {
    const { maxEvaluations, journal, domain } = this.setup;
    const earlier = journal?.budgets.filter((budget) => budget < (maxEvaluations ?? Infinity));
    for (const budget of new Set([
      ...(earlier ?? []),
      ...(maxEvaluations ? [maxEvaluations] : []),
    ])) {
      const reserve = Math.floor(
        Math.min(budget / 4, POLISH_PER_VARIABLE * (domain.dimension + 1)),
      );
      this.scheduler.pauseAt(budget - reserve, () => steward.polish(this.ledger.best));
    }
  }

  private get seconds(): number {
    return (performance.now() - this.startTime) / 1000;
  }

  private beat(): void {
    this.resumption?.flush();
    this.resumption?.keepSummary(this.minima.revision, () => this.reporter.minima());
    if (this.seconds >= (this.setup.maxSeconds ?? Infinity)) this.ledger.halt('maxSeconds');
    if (performance.now() - this.lastProgress >= PROGRESS_MS) this.reportProgress();
  }

  private reportProgress(): void {
    const { onProgress, host, maxEvaluations, maxSeconds } = this.setup;
    host?.collect();
    this.lastProgress = performance.now();
    try {
      onProgress?.({
        ...this.reporter.tally(),
        minima: this.minima.size,
        seconds: this.seconds,
        maxEvaluations,
        maxSeconds,
      });
    } catch (cause) {
      this.ledger.halt('error', { message: `onProgress threw: ${messageOf(cause)}`, cause });
    }
  }

  private conclude(stopReason: StopReason): Result {
    const { reporter, coordinator } = this;
    const { domain, seed, problem } = this.setup;
    const tally = reporter.tally();
    const { best, ...counts } = tally;
    const tolerances = problem.feasibility?.statedTolerances;
    const result = best && {
      ...best,
      ...(tolerances?.length && { equalityTolerances: tolerances }),
      onBounds: domain.onBounds(best.x),
      ...(problem.maximize && { maximize: true as const }),
      ...counts,
      localSearches: coordinator.localSearches,
      stopReason,
      seed,
      seconds: this.seconds,
      minima: reporter.minima(),
      ...reporter.candidates(coordinator.newCandidates),
    };

    const { fault } = this.ledger;
    // An optimizer may find that its parameters do not fit the problem.
    if (fault?.cause instanceof InputError && !fault.point) throw fault.cause;
    if (fault) {
      const point = fault.point && domain.locate(fault.point);
      const place = point ? ` (at ${describePoint(point, domain)})` : '';
      throw new RunError(fault.message + place, { ...fault, point, result });
    }
    if (!result) throw new RunError(reporter.whyEmpty(stopReason, tally));
    return result;
  }
}
