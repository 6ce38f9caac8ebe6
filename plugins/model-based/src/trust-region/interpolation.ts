import { move, subtract, type Box, type Point, type Sample } from '@globalts/core';
import { addScaled, norm, scale, zeros } from '@globalts/numerics';
import { Frame } from './frame';
import { Model } from './model';
import { Subproblem } from './subproblem';

/** The factor by which the radius may change, or the center move, before the model is rebuilt early. */
const DRIFT = 4;

/** More nodes learn the curvature sooner, at a cost in time that grows with their square. */
function capacityFor(n: number): number {
  return Math.min(((n + 1) * (n + 2)) / 2, (n <= 20 ? 3 : 2) * n + 1);
}

/** The samples around the best point, and the model through them. Lengths are in the frame's units. */
export class Interpolation {
  readonly frame: Frame;
  private readonly model: Model;
  private readonly subproblem: Subproblem;
  /** Sample j is the model's node j. */
  private samples: Sample[] = [];
  /** The model holds values less this, which keeps a large constant from costing precision. */
  private baseValue: number;
  private readonly center: Float64Array;
  private readonly z: Float64Array;
  private readonly direction: Float64Array;
  private sinceRebuilt = 0;
  private sinceReshaped = 0;

  constructor(
    public best: Sample,
    unit: number,
    box: Box,
  ) {
    const dimension = best.point.length;
    this.frame = new Frame(best.point, unit, box);
    this.model = new Model(dimension, capacityFor(dimension));
    this.subproblem = new Subproblem(this.model, this.frame, dimension);
    [this.center, this.z, this.direction] = zeros(3, dimension);
    this.baseValue = best.value;
    this.add(best);
  }

  get size(): number {
    return this.model.size;
  }

  /** The model's lowest point within the radius. */
  propose(radius: number): { point: Point; length: number; decrease: number } {
    const decrease = this.subproblem.solve(this.best.point, this.center, radius);
    const { step } = this.subproblem;
    return { point: this.frame.step(this.best.point, step), length: norm(step), decrease };
  }

  /** The highest value among the samples, less the lowest. */
  get spread(): number {
    return (
      this.samples.reduce((highest, { value }) => Math.max(highest, value), -Infinity) -
      this.best.value
    );
  }

  /** Takes a sample in, if need be in place of the most expendable one. */
  include(sample: Sample, radius: number): void {
    const { model } = this;
    if (sample.value === Infinity) return;
    if (sample.value < this.best.value) {
      this.best = sample;
      this.frame.toLocal(sample.point, this.center);
    }
    this.sinceRebuilt++;
    this.sinceReshaped++;
    if (model.size < model.capacity && this.add(sample)) return;
    if (model.size > 1) this.drop(this.mostExpendable(sample, radius));
    this.add(sample);
  }

  drop(node: number): void {
    this.model.remove(node);
    this.samples[node] = this.samples[this.model.size];
    this.samples.length = this.model.size;
  }

  /** The farthest node, if it lies beyond the distance. */
  nodeBeyond(distance: number): number | undefined {
    let farthest;
    for (let j = 0, greatest = distance; j < this.model.size; j++) {
      const gap = this.distanceTo(j);
      if (gap > greatest) [farthest, greatest] = [j, gap];
    }
    return farthest;
  }

  /** The point at the given distance that would best take the place of a node. */
  standInFor(node: number, distance: number): Point {
    const { model, frame, direction, center } = this;
    let [chosen, greatest] = [this.best.point, -Infinity];
    const tryBothWays = () => {
      const length = norm(direction);
      if (!(length > 0)) return;
      scale(direction, distance / length);
      for (let side = 0; side < 2; side++) {
        const point = this.pulledIn(frame.step(this.best.point, direction), distance);
        model.examine(frame.toLocal(point, this.z));
        const gain = model.gainFromReplacing(node);
        if (gain > greatest) [chosen, greatest] = [point, gain];
        scale(direction, -1);
      }
    };
    model.lagrangeSlope(node, center, direction);
    tryBothWays();
    direction.set(model.nodes[node]);
    addScaled(direction, -1, center);
    tryBothWays();
    return chosen;
  }

  /**
   * Builds the model anew around the best point, if it has moved or changed scale enough. This
   * clears rounding errors and adapts the frame. Returns the new unit of length, in the old one.
   */
  refresh(radius: number): number {
    const { model, frame, center } = this;
    const dimension = center.length;
    const period = Math.max(2, dimension);
    const hasDrifted = radius < 1 / DRIFT || radius > DRIFT || norm(center) > DRIFT * radius;
    if (this.sinceRebuilt < (hasDrifted ? dimension / 4 : period) && radius > DRIFT ** -4) return 1;

    const { best } = this;
    const order = this.samples
      .map((sample, j) => ({ sample, gap: this.distanceTo(j) }))
      .sort((a, b) => a.gap - b.gap);
    const hessian = model.recenter(center, radius);
    frame.recenter(best.point, radius);
    if (this.sinceReshaped >= period) {
      const change = frame.reshape(hessian);
      if (change) model.transform(change);
      this.sinceReshaped = 0;
    }
    center.fill(0);
    this.baseValue = best.value;
    this.samples = [];
    this.sinceRebuilt = 0;
    this.add(best);
    for (const { sample } of order)
      if (sample !== best && model.size < model.capacity) this.add(sample);
    return radius;
  }

  /** Projecting onto the box can lengthen a step in the frame's eyes. This shortens it again. */
  private pulledIn(point: Point, distance: number): Point {
    addScaled(this.frame.toLocal(point, this.z), -1, this.center);
    const share = distance / norm(this.z);
    return share < 1
      ? move(this.best.point, subtract(point, this.best.point), share, this.frame.box)
      : point;
  }

  private add(sample: Sample): boolean {
    const isAdded = this.model.add(
      this.frame.toLocal(sample.point, this.z),
      sample.value - this.baseValue,
    );
    if (isAdded) this.samples.push(sample);
    return isAdded;
  }

  /** Powell's choice: a far node whose place the sample can take without harming the geometry. */
  private mostExpendable(sample: Sample, radius: number): number {
    const { model } = this;
    model.examine(this.frame.toLocal(sample.point, this.z));
    let [chosen, greatest] = [0, -Infinity];
    for (let j = 0; j < model.size; j++) {
      const score =
        model.gainFromReplacing(j) * Math.max(1, this.distanceTo(j) / (radius * 0.3)) ** 6;
      if (score > greatest && this.samples[j] !== this.best) [chosen, greatest] = [j, score];
    }
    return chosen;
  }

  private distanceTo(node: number): number {
    const z = this.model.nodes[node];
    let sum = 0;
    for (let i = 0; i < z.length; i++) sum += (z[i] - this.center[i]) ** 2;
    return Math.sqrt(sum);
  }
}
