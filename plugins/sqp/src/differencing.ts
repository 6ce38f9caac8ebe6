import { clamp, isFit, type Point, type Search, type SearchContext } from '@globalts/core';
import { norm, type Reader } from '@globalts/numerics';
import { planeOf, type Condition } from './conditions';
import { LARGE } from './model';
import { numbersOf, stepBetween, type Models } from './models';
import { Sparsity } from './sparsity';
import { jacobianWithin, scatterAt, sidesAt } from './stencil';

/** The spacing of differences is this share of the last move, within these limits. */
const [SPACING_SHARE, FINEST_SPACING, COARSEST_SPACING] = [1e-4, 1e-8, 1e-5];
/** A neighbour lies across a jump if it differs as much as a point this far away should. */
const JUMP_DISTANCE = 0.01;
/** After the normals of inequalities have swung round so often, they are taken to have kinks. */
const MOST_SWINGS = 3;
/** With more variables, differences keep to the walls only once a point has failed, since that takes a quadratic program. */
const MOST_FOR_WALLS = 100;
const SPARSE_SHARE = 0.2;

/** Measures the gradients of a search, and notices where they cannot be trusted. */
export class Differencing {
  readonly read: Reader;
  /** The length of the objective's first gradient, which is its scale. */
  firstSlope = 0;
  /** The scatter of the values as a distance, once it has been measured. */
  noise = 0;
  /** Whether some variable had no neighbour that succeeded. */
  hasGaps = false;
  /** Whether the last gradients rest on a pattern of constant slopes, which may have missed something. */
  isGrouped = false;
  private sparsity: Sparsity | undefined = undefined;
  private readonly hasMoved: Uint8Array;
  private hasFailed = false;
  private swings = 0;
  private measuredAt: Point | undefined = undefined;

  constructor(private readonly models: Models) {
    const withResiduals = isFit(models.center);
    this.hasMoved = new Uint8Array(models.center.point.length);
    this.read = (evaluation) => {
      const numbers = numbersOf(evaluation, withResiduals);
      this.hasFailed ||= !numbers;
      return numbers;
    };
  }

  /** The evaluations that the next gradients will take. */
  get cost(): number {
    return this.sparsity?.cost ?? this.hasMoved.length;
  }

  /** Whether gradients take few evaluations, although the variables are many. */
  get isSparse(): boolean {
    const { length: n } = this.hasMoved;
    return n > LARGE && this.cost < SPARSE_SHARE * n;
  }

  get hasKinks(): boolean {
    return this.swings >= MOST_SWINGS;
  }

  /** How far the search has come since the last measurement. */
  get moved(): number {
    return this.measuredAt ? norm(stepBetween(this.measuredAt, this.models.center.point)) : 1;
  }

  *measure(conditions: readonly Condition[], radius: number, context: SearchContext): Search<void> {
    const { models, moved } = this;
    const { center } = models;
    const { integerAxes, hints } = context;
    const spacing = Math.max(
      // A long chain of limits multiplies the error of each difference.
      this.isSparse
        ? FINEST_SPACING
        : clamp(SPACING_SHARE * moved, FINEST_SPACING, COARSEST_SPACING),
      Math.min(Math.sqrt(this.noise), 0.02),
    );
    const spacings = center.point.map((_, axis) =>
      hints.keepWholeNumbers && integerAxes.includes(axis) ? 0 : spacing,
    );
    const keepsToWalls = this.hasFailed || spacings.length <= MOST_FOR_WALLS;
    const walls = conditions
      .filter(({ model, isEquality }) => keepsToWalls && model.isLinear && !isEquality)
      .map(planeOf);

    const scale = Math.max(this.firstSlope, norm(models.objective.gradient)) || Infinity;
    const read: Reader = (neighbour) => {
      const gap = norm(stepBetween(center.point, neighbour.point));
      const isAcrossJump =
        Math.abs(neighbour.objective - center.objective) > scale * (JUMP_DISTANCE + 1e3 * gap);
      return isAcrossJump ? undefined : this.read(neighbour);
    };
    const stencil = { spacings, walls };
    const offsets = () => sidesAt(center.point, stencil, context).map((sides) => sides.at(0) ?? 0);
    const grouped =
      this.sparsity && (yield* this.sparsity.jacobianAt(center, read, offsets(), context));
    const jacobian = grouped ?? (yield* jacobianWithin(center, read, stencil, context));
    models.measure(this.read(center) ?? new Float64Array(), jacobian, radius, integerAxes);
    this.isGrouped = grouped !== undefined;
    if (this.measuredAt && !grouped) {
      this.measuredAt.forEach((x, i) => (this.hasMoved[i] |= Number(x !== center.point[i])));
      this.sparsity = this.hasFailed ? undefined : Sparsity.of(jacobian, models, this.hasMoved);
    }

    this.firstSlope ||= norm(models.objective.gradient);
    this.measuredAt = center.point;
    this.hasGaps = jacobian.hasGaps;
    // The normal of a smooth constraint does not swing round over a short step.
    const hasSwung = models.constraints.some(
      ({ swing, value, gradient }) =>
        swing > Math.max(0.3, 100 * moved) && value > -0.1 * norm(gradient),
    );
    if (hasSwung) this.swings++;
  }

  /** The next differences move one variable at a time. */
  forgetPattern(): void {
    this.sparsity = undefined;
  }

  /** Returns whether the values scatter so much that wider differences are worth another try. */
  *measureNoise(context: SearchContext): Search<boolean> {
    const { objective, constraints, center } = this.models;
    const scatter = yield* scatterAt(center, this.read, context);
    const slopes = [
      Math.max(norm(objective.gradient), this.firstSlope / 10),
      ...constraints.map(({ gradient }) => norm(gradient)),
    ];
    const noise = Math.max(
      ...slopes.map((slope, k) => (scatter && slope > 0 ? scatter[k] / slope : 0)),
    );
    if (noise < 1e-13) return false;
    this.noise = noise;
    this.models.forgetCurvature();
    return true;
  }
}
