import { RunError } from '../errors';
import type { Evaluator, GlobalOptimizer } from '../interfaces';
import { messageOf, quote } from '../messages';
import type { Logger, Progress, RawCandidate, Result, StopReason } from '../result';
import { Coordinator } from './coordinator';
import type { Domain } from './domain';
import { Pacer } from './event-loop';
import { Gate } from './gate';
import type { Host } from './host';
import { Ledger } from './ledger';
import { Minima } from './minima';
import type { Problem } from './problem';
import { Scheduler } from './scheduler';

/** Ends a run for which the user set no limit on evaluations or time. */
export const DEFAULT_MAX_EVALUATIONS = 1_000_000;
const HEARTBEAT_MS = 20;
/** With nothing to check, the timer only keeps the process alive for a promise that is still open. */
const IDLE_HEARTBEAT_MS = 1000;
const PROGRESS_MS = 100;

export interface RunSetup {
  readonly domain: Domain;
  readonly problem: Problem;
  readonly optimizer: GlobalOptimizer;
  readonly evaluator: Evaluator;
  readonly host?: Host;
  readonly seed: number;
  readonly parallelism: number;
  readonly ordered: boolean;
  readonly onError: 'stop' | 'skip';
  readonly maxEvaluations?: number;
  readonly maxSeconds?: number;
  readonly target?: number;
  readonly candidates?: readonly RawCandidate[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly logger?: Logger;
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

  constructor(private readonly setup: RunSetup) {
    const { domain, problem, evaluator, host, parallelism, maxEvaluations, target } = setup;
    const ledger = new Ledger(domain.dimension, haltValue(setup));
    const capacity = () => Math.min(parallelism, host?.capacity ?? Infinity);
    const gate = new Gate({ domain, problem, evaluator, capacity, onError: setup.onError });
    this.ledger = ledger;
    this.scheduler = new Scheduler({
      ledger,
      parallelism,
      ordered: setup.ordered,
      budget:
        maxEvaluations ?? (setup.maxSeconds === undefined ? DEFAULT_MAX_EVALUATIONS : Infinity),
      target: target ?? -Infinity,
    });
    this.coordinator = new Coordinator({
      seed: setup.seed,
      budget: maxEvaluations,
      ordered: setup.ordered,
      candidates: setup.candidates?.map(({ x, lower, upper }) => ({
        point: domain.scale(x),
        box: { lower: domain.scale(lower), upper: domain.scale(upper) },
      })),
      target,
      ledger,
      scheduler: this.scheduler,
      site: { gate, pacer: new Pacer(), parallelism },
      host,
      minima: this.minima,
      witnesses: problem.feasibility && new WeakMap(),
      logger: setup.logger,
    });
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
      maxSeconds === undefined && !onProgress ? IDLE_HEARTBEAT_MS : HEARTBEAT_MS,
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
      for (const conclude of this.coordinator.conclusions) conclude();
    } catch (cause) {
      blameOptimizer(cause);
    }
    this.reportProgress();
    return this.conclude(stopReason);
  }

  private async optimize(): Promise<StopReason> {
    const { coordinator } = this;
    const { domain, optimizer } = this.setup;
    if (domain.dimension === 0) {
      const [onlyPoint] = await coordinator.evaluate([[]]);
      coordinator.addMinimum(onlyPoint);
      return 'converged';
    }
    if (domain.scaledStart) [coordinator.start] = await coordinator.evaluate([domain.scaledStart]);
    const reason = await optimizer.optimize(coordinator);
    return typeof reason === 'string' ? reason : 'converged';
  }

  private get seconds(): number {
    return (performance.now() - this.startTime) / 1000;
  }

  private beat(): void {
    if (this.seconds >= (this.setup.maxSeconds ?? Infinity)) this.ledger.halt('maxSeconds');
    if (performance.now() - this.lastProgress >= PROGRESS_MS) this.reportProgress();
  }

  private reportProgress(): void {
    const { onProgress, host } = this.setup;
    host?.collect();
    this.lastProgress = performance.now();
    const { evaluations, failures } = this.ledger;
    try {
      onProgress?.({
        evaluations,
        failures,
        minima: this.minima.size,
        seconds: this.seconds,
        best: this.best(),
      });
    } catch (cause) {
      this.ledger.halt('error', { message: `onProgress threw: ${messageOf(cause)}`, cause });
    }
  }

  private best(): Progress['best'] {
    const { best } = this.ledger;
    if (!best.exists) return undefined;
    return {
      x: this.setup.domain.locate(best.point),
      value: best.value,
      feasible: best.infeasibility === 0,
    };
  }

  private conclude(stopReason: StopReason): Result {
    const { domain, seed } = this.setup;
    const { evaluations, failures, fault } = this.ledger;
    const best = this.best();
    const candidates = this.coordinator.newCandidates.map(({ point, value, box }) => ({
      x: domain.locate(point),
      value,
      lower: domain.locate(box.lower),
      upper: domain.locate(box.upper),
    }));
    const result = best && {
      ...best,
      evaluations,
      failures,
      localSearches: this.coordinator.localSearches,
      stopReason,
      seed,
      seconds: this.seconds,
      minima: this.minima
        .bestFirst()
        .map(({ point, value, label }) => ({
          x: domain.locate(point),
          value,
          ...(label && { label }),
        })),
      ...(candidates.length > 0 && { candidates }),
    };
    if (fault) {
      const point = fault.point && domain.locate(fault.point);
      const place = point ? ` (at x = ${quote(point)})` : '';
      throw new RunError(fault.message + place, { ...fault, point, result });
    }
    if (!result) throw new RunError(this.explainEmptyRun(stopReason));
    return result;
  }

  private explainEmptyRun(stopReason: StopReason): string {
    const { evaluations, failures, nearestMiss } = this.ledger;
    if (failures > 0) {
      const ways =
        this.setup.onError === 'skip' ? 'threw, or gave NaN or Infinity' : 'gave NaN or Infinity';
      return `No point succeeded: all ${failures} evaluations failed (they ${ways}).`;
    }
    if (evaluations === 0 && nearestMiss < Infinity) {
      return `No feasible point was found, so the objective was never called. The least violation was ${nearestMiss}.`;
    }
    return `The run ended (${stopReason}) before any point was evaluated.`;
  }
}
