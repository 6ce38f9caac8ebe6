import { Best } from '../evaluation/best';
import {
  hasObjectives,
  isFeasible,
  type Evaluation,
  type GoalEvaluation,
} from '../evaluation/evaluation';
import type { RecentEvaluations } from '../evaluation/history';
import { NoiseSigns } from '../evaluation/noise-signs';
import { byPlace, type Fault, type Place } from '../evaluation/recorder';
import { tolerancesOf } from '../evaluation/violation';
import type { Front } from '../geometry/front';
import type { Point } from '../geometry/point';
import type { ConstraintScales } from '../interfaces';
import { messageOf } from '../messages';
import type { Limit } from '../problem/limits';
import type { StopReason } from '../result';

const FIRST_LEVELS = 24;
/** So many answers that are unlike a lone first one say that it was the odd one. */
const MOST_REJECTIONS = 20;

export interface Rejection extends Place {
  readonly point: Point;
  readonly reason: string;
}

/** What a run has done. Unless a field says otherwise it is live: work in flight is in it. */
export class Totals {
  evaluations = 0;
  /** The steps that reached the gate, and those of the evaluations that have yet to be answered. */
  begun = 0;
  underWay = 0;
  /** Calls that the budget does not pay for. */
  lostCalls = 0;
  /** What the budget has beyond the count of the committed leases. */
  credit = 0;
  successes = 0;
  failures = 0;
  /** The least violation at the points that were spared. */
  nearestMiss = Infinity;
  readonly best: Best;
  /** The answers that had another shape than the first, and the earliest of them. */
  rejections = 0;
  firstRejection: Rejection | undefined = undefined;
  /** Why the first point that crashed or timed out did so. */
  firstBreakdown: string | undefined = undefined;
  /** The inequalities of the earliest evaluations, which show their typical sizes. */
  readonly firstLevels: (Place & Pick<Evaluation, 'inequalities'>)[] = [];

  /** These four change only at a commit. There is a history only if a module asks for one, and a front only with several goals. */
  readonly noiseSigns = new NoiseSigns();
  readonly committedBest: Best;
  history: RecentEvaluations | undefined = undefined;
  front: Front<GoalEvaluation> | undefined = undefined;
  /** With several goals, what waits for its commit. A run that is cut short has paid for it too. */
  readonly uncommitted = new Set<ReadonlyMap<number, Evaluation>>();

  /** Those for work that is asked for now. */
  scales: ConstraintScales;
  /** What a noisy run reports in place of `best`. */
  estimate: (Evaluation & { readonly standardError: number }) | undefined = undefined;

  haltReason: StopReason | undefined = undefined;
  fault: Fault | undefined = undefined;
  onHalt: () => void = () => undefined;
  private announceHalt: () => void = () => undefined;
  readonly halted = new Promise<void>((resolve) => (this.announceHalt = resolve));
  onRejection: (rejection: Rejection) => void = () => undefined;

  /** A feasible value at or below `haltValue` halts the run on the spot. */
  constructor(
    readonly dimension: number,
    readonly haltValue: number,
    readonly firstScales: ConstraintScales,
  ) {
    this.scales = firstScales;
    this.best = new Best(dimension);
    this.committedBest = new Best(dimension);
  }

  halt(reason: StopReason, fault?: Fault): void {
    this.fault ??= fault;
    if (this.haltReason !== undefined) return;
    this.haltReason = reason;
    this.announceHalt();
    this.onHalt();
  }

  haltIfFails(action: () => void): void {
    try {
      action();
    } catch (cause) {
      this.halt('error', { message: messageOf(cause), cause });
    }
  }

  /** The tolerance of each equality, where a module has adapted them. */
  adaptedTolerances(limits: readonly Limit[]): number[] | undefined {
    const count = this.best.evaluation?.equalities.length;
    return count && this.scales !== this.firstScales
      ? tolerancesOf(count, limits, this.scales.tolerances)
      : undefined;
  }

  /** Takes back failures that were not their points' fault. */
  refund(failures: number): void {
    this.credit += failures;
    this.lostCalls += failures;
    this.evaluations -= failures;
    this.failures -= failures;
  }

  /** Takes back the evaluations that will not be waited for, and returns their number. */
  giveUpOpen(): number {
    const { underWay } = this;
    this.evaluations -= underWay;
    this.underWay = 0;
    return underWay;
  }

  offerToFront(evaluation: Evaluation): boolean {
    return (
      hasObjectives(evaluation) && isFeasible(evaluation) && this.front?.add(evaluation) === true
    );
  }

  noteRejection(rejection: Rejection): void {
    this.rejections++;
    if (!this.firstRejection || byPlace(rejection, this.firstRejection) < 0)
      this.firstRejection = rejection;
    this.onRejection(rejection);
    if (this.rejections >= MOST_REJECTIONS && this.successes <= 1) {
      const message = `${this.rejections} answers could not be used, and at most one could, so the run was stopped. The last: ${rejection.reason}`;
      this.halt('error', { message });
    }
  }

  noteLevels({ inequalities }: Evaluation, job: number, step: number): void {
    const { firstLevels } = this;
    const entry = { job, step, inequalities };
    if (firstLevels.length === FIRST_LEVELS && byPlace(entry, firstLevels[FIRST_LEVELS - 1]) > 0)
      return;
    firstLevels.push(entry);
    firstLevels.sort(byPlace).splice(FIRST_LEVELS);
  }
}
