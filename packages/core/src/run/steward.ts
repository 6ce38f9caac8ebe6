import { byValue, type Point, type Sample } from '../geometry/point';
import type { ConstrainedOutcome, LocalOptimizer, Run } from '../interfaces';
import type { ConstraintView, SteeringPenalty } from '../steering';
import type { Feasibility } from './feasibility';
import type { Best } from './ledger';

export type Observer = (point: Point, outcome: ConstrainedOutcome) => void;

/** What the steward needs beyond an optimizer's view of the run. */
interface StewardedRun extends Run {
  readonly localSearches: number;
  observe(points: readonly Point[], observer: Observer): Promise<Sample[]>;
  /** Takes an evaluated point for feasible after all. */
  acquit(sample: Sample, ticket: number): void;
}

const sampleSize = ({ dimension }: Run) => Math.min(2 * dimension + 8, 40);
/** Fewer outcomes say nothing about typical sizes. */
const LEAST_SAMPLE = 3;
/** An optimizer without searches gets a polish after this many evaluations for each variable, and whenever they have grown by the factor. */
const [FIRST_POLISH, POLISH_FACTOR] = [50, 4];

/** Looks after a run whose penalty steers its searches. */
export class Steward {
  /** The lowest sample that the optimizer has been given, and whether a search converged on it. */
  private lowest: (Sample & { readonly converged?: boolean }) | undefined = undefined;
  private readonly settling: Promise<void>[] = [];
  private firstSample: Point[] = [];
  private readonly firstOutcomes = new Map<Point, ConstrainedOutcome>();
  /** The first sample, lowest first. */
  private spareStarts: Sample[] = [];
  private ownSearches = 0;
  private nextPolish: number;

  constructor(
    private readonly run: StewardedRun,
    private readonly feasibility: Feasibility,
    private readonly penalty: SteeringPenalty,
    private readonly equalities: number,
  ) {
    this.nextPolish = FIRST_POLISH * (run.dimension + 1);
  }

  /** Evaluates the start, if any, and a first sample. Returns the start with its calibrated value. */
  async begin(start: Point | undefined): Promise<Sample | undefined> {
    const { run, firstOutcomes: outcomes } = this;
    const drawn = Array.from({ length: sampleSize(run) }, () => run.random.pointIn(run.box));
    this.firstSample = start ? [start, ...drawn] : drawn;
    await run.observe(this.firstSample, (point, outcome) => outcomes.set(point, outcome));
    this.calibrate();
    this.lowest = undefined;
    this.spareStarts = drawn.map((point) => this.ranked(point)).sort(byValue);
    return start && this.ranked(start);
  }

  /** Learns the tolerances from as much of the first sample as there is, and judges that by them. */
  calibrate(): void {
    const { run, feasibility, firstSample, firstOutcomes } = this;
    if (feasibility.equalityTolerances) return;
    // The user's start is no typical point.
    const outcomes = firstSample
      .slice(-sampleSize(run))
      .flatMap((point) => firstOutcomes.get(point) ?? []);
    feasibility.calibrate(outcomes.length < LEAST_SAMPLE ? [] : outcomes, this.equalities);
    firstSample.forEach((point, ticket) => {
      const outcome = firstOutcomes.get(point);
      if (outcome?.value !== undefined && feasibility.infeasibility(outcome) === 0)
        run.acquit({ point, value: outcome.value }, ticket);
    });
  }

  /** One search by the optimizer under the penalty's control, and the observer that it needs. */
  steered(optimizer: LocalOptimizer): { optimizer: LocalOptimizer; observer: Observer } {
    const { feasibility, penalty } = this;
    const outcomes = new WeakMap<Point, ConstrainedOutcome>();
    const view: ConstraintView = {
      objectiveScale: feasibility.objectiveScale,
      isFeasible: (outcome) => feasibility.infeasibility(outcome) === 0,
      concede: (equalities) => feasibility.concede(equalities),
      outcomeAt: (point) => outcomes.get(point),
    };
    return {
      optimizer: { search: (start, context) => penalty.steer(optimizer, start, context, view) },
      observer: (point, outcome) => outcomes.set(point, outcome),
    };
  }

  note(sample: Sample): void {
    if (sample.value < (this.lowest?.value ?? Infinity)) this.lowest = sample;
    // A time limit or an abort leaves no room for a polish at the end.
    const { evaluations, localSearches } = this.run;
    if (evaluations < this.nextPolish || localSearches > this.ownSearches) return;
    this.nextPolish = POLISH_FACTOR * evaluations;
    this.settling.push(this.polish());
    // Along an equality such an optimizer only creeps, and may never reach another basin.
    const spare = this.equalities > 0 ? this.spareStarts.shift() : undefined;
    if (spare) this.settle(spare);
  }

  /** Finds and lists the feasible minimum next to a point that no steered search has confirmed. */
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

  /** A point of the first sample, with its calibrated value. */
  private ranked(point: Point): Sample {
    const { feasibility } = this;
    const outcome = this.firstOutcomes.get(point);
    if (!outcome) return { point, value: Infinity };
    const isFeasible = feasibility.infeasibility(outcome) === 0;
    return {
      point,
      value: isFeasible ? (outcome.value ?? Infinity) : feasibility.penalize(outcome),
    };
  }

  private async descendFrom(start: Sample, radius?: number): Promise<void> {
    this.ownSearches++;
    const end = await this.run.search(this.penalty.polisher, { start, hints: { step: 0.01 } });
    if (end.converged) this.run.addMinimum(end, radius);
  }
}
