import type { Point, Sample } from '../geometry/point';
import type { ConstrainedOutcome, LocalOptimizer, Run } from '../interfaces';
import type { ConstraintView, SteeringPenalty } from '../steering';
import type { Feasibility } from './feasibility';
import type { Best } from './ledger';

export type Observer = (point: Point, outcome: ConstrainedOutcome) => void;

/** Looks after a run whose penalty steers its searches. */
export class Steward {
  /** The lowest sample that the optimizer has been given, and whether a search converged on it. */
  private lowest: (Sample & { readonly converged?: boolean }) | undefined = undefined;
  private readonly settling: Promise<void>[] = [];

  constructor(
    private readonly run: Run & {
      observe(points: readonly Point[], observer: Observer): Promise<Sample[]>;
    },
    private readonly feasibility: Feasibility,
    private readonly penalty: SteeringPenalty,
  ) {}

  /** Evaluates the start, if any, and a first sample. Returns the start with its calibrated value. */
  async calibrate(start: Point | undefined, equalities: number): Promise<Sample | undefined> {
    const { run, feasibility } = this;
    const points: Point[] = Array.from({ length: Math.min(2 * run.dimension + 8, 40) }, () =>
      run.random.pointIn(run.box),
    );
    if (start) points.unshift(start);
    const outcomes = new Map<Point, ConstrainedOutcome>();
    await run.observe(points, (point, outcome) => outcomes.set(point, outcome));
    feasibility.calibrate(
      points.flatMap((point) => outcomes.get(point) ?? []),
      equalities,
    );
    this.lowest = undefined;

    const outcome = start && outcomes.get(start);
    if (!outcome) return start && { point: start, value: Infinity };
    return {
      point: start,
      value:
        feasibility.infeasibility(outcome) === 0
          ? (outcome.value ?? Infinity)
          : feasibility.penalize(outcome),
    };
  }

  /** One search by the optimizer under the penalty's control, and the observer that it needs. */
  steered(optimizer: LocalOptimizer): { optimizer: LocalOptimizer; observer: Observer } {
    const { feasibility, penalty } = this;
    const outcomes = new WeakMap<Point, ConstrainedOutcome>();
    const view: ConstraintView = {
      objectiveScale: feasibility.objectiveScale,
      isFeasible: (outcome) => feasibility.infeasibility(outcome) === 0,
      outcomeAt: (point) => outcomes.get(point),
    };
    return {
      optimizer: { search: (start, context) => penalty.steer(optimizer, start, context, view) },
      observer: (point, outcome) => outcomes.set(point, outcome),
    };
  }

  note(sample: Sample): void {
    if (sample.value < (this.lowest?.value ?? Infinity)) this.lowest = sample;
  }

  /** Finds and lists the feasible minimum next to a point that is not quite feasible. */
  settle(start: Sample, radius?: number): void {
    this.settling.push(this.descendFrom(start, radius));
  }

  /** Unless a search has converged on the lowest point, one is made from there. */
  async polish(best?: Best): Promise<void> {
    const { lowest } = this;
    // A search that is still under way may have come further than anything handed over.
    const isAhead =
      best?.exists &&
      (!lowest ||
        (best.infeasibility === 0 && best.value < lowest.value - 1e-6 * Math.abs(lowest.value)));
    if (isAhead) await this.descendFrom({ point: best.point.slice(), value: Infinity });
    else if (lowest && !lowest.converged) await this.descendFrom(lowest);
  }

  async finish(): Promise<void> {
    await Promise.all(this.settling);
    await this.polish();
  }

  private async descendFrom(start: Sample, radius?: number): Promise<void> {
    const end = await this.run.search(this.penalty.polisher, { start, hints: { step: 0.01 } });
    if (end.converged) this.run.addMinimum(end, radius);
  }
}
