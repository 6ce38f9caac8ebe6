import type { Point } from '@globalts/core';
import { addScaled, inner, norm, scale, zeros } from '@globalts/numerics';
import type { Frame } from './frame';
import type { Model } from './model';

/**
 * Minimises the model within a ball and the box, by Steihaug's truncated conjugate gradients. A
 * bound that is met stays active, and the iteration begins again within its face.
 */
export class Subproblem {
  readonly step: Float64Array;
  private readonly gradient: Float64Array;
  private readonly direction: Float64Array;
  private readonly curved: Float64Array;
  /** An orthonormal basis of the active bounds' normals. */
  private normals: Float64Array[] = [];
  private readonly active = new Set<number>();

  constructor(
    private readonly model: Model,
    private readonly frame: Frame,
    dimension: number,
  ) {
    [this.step, this.gradient, this.direction, this.curved] = zeros(4, dimension);
  }

  /** Leaves the solution in `step`, and returns the decrease that the model predicts for it. */
  solve(center: Point, z: Float64Array, radius: number): number {
    const { step, gradient, direction, curved, model } = this;
    step.fill(0);
    model.gradientAt(z, gradient);
    this.activateBlockingBounds(center);

    let decrease = 0;
    let previousSquare = Infinity;
    for (let left = step.length; left > 0 && this.normals.length < step.length; left--) {
      this.keepToFace(gradient);
      const square = inner(gradient, gradient);
      if (previousSquare === Infinity) direction.fill(0);
      else scale(direction, square / previousSquare);
      addScaled(direction, -1, gradient);
      previousSquare = square;
      if (!(Math.sqrt(square) * radius > 1e-3 * decrease)) break;

      const curvature = inner(direction, model.curve(direction, curved));
      const toSphere = distanceToSphere(step, direction, radius);
      const free = curvature > 0 ? Math.min(square / curvature, toSphere) : toSphere;
      const { length, variable } = this.firstBound(center, free);
      const gain = length * (square - (length * curvature) / 2);
      addScaled(step, length, direction);
      addScaled(gradient, length, curved);
      decrease += gain;

      if (variable !== undefined) {
        this.activate(variable);
        previousSquare = Infinity;
        left = step.length - this.normals.length + 1;
      } else if (length === toSphere || gain < 1e-4 * decrease) {
        break;
      }
    }
    return decrease;
  }

  /** Those that the center lies on, and that the model's gradient in x presses against. */
  private activateBlockingBounds(center: Point): void {
    const { lower, upper } = this.frame.box;
    this.normals = [];
    this.active.clear();
    for (let i = 0; i < center.length; i++) {
      if (center[i] > lower[i] && center[i] < upper[i]) continue;
      const slope = this.frame.slopeAlong(i, this.gradient);
      if ((center[i] <= lower[i] && slope >= 0) || (center[i] >= upper[i] && slope <= 0))
        this.activate(i);
    }
  }

  private activate(variable: number): void {
    const normal = this.frame.axes[variable].slice();
    this.keepToFace(normal);
    this.keepToFace(normal);
    scale(normal, 1 / norm(normal));
    this.normals.push(normal);
    this.active.add(variable);
  }

  private keepToFace(vector: Float64Array): void {
    for (const normal of this.normals) addScaled(vector, -inner(vector, normal), normal);
  }

  /** How far the direction can be followed, up to `length`, and the variable whose bound ends that. */
  private firstBound(
    center: Point,
    length: number,
  ): { length: number; variable: number | undefined } {
    const { axes, box } = this.frame;
    let variable;
    for (let i = 0; i < center.length; i++) {
      const speed = inner(axes[i], this.direction);
      if (speed === 0 || this.active.has(i)) continue;
      const room =
        ((speed > 0 ? box.upper[i] : box.lower[i]) - center[i] - inner(axes[i], this.step)) / speed;
      if (room < length) {
        length = Math.max(room, 0);
        variable = i;
      }
    }
    return { length, variable };
  }
}

function distanceToSphere(from: Float64Array, direction: Float64Array, radius: number): number {
  const [along, square] = [inner(from, direction), inner(direction, direction)];
  const room = Math.max(radius * radius - inner(from, from), 0);
  return (Math.sqrt(along * along + square * room) - along) / square;
}
