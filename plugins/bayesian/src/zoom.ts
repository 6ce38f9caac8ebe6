import { clamp, type Box, type Evaluation, type Point } from '@globalts/core';
import type { Scorer } from './candidates';

/** The neighbourhood of a point, enlarged to the size of the box so that the same priors hold. */
export class Zoom {
  readonly evaluations: Evaluation[];
  readonly box: Box;
  private readonly radius: number;

  constructor(
    private readonly center: Point,
    near: readonly Evaluation[],
    isChoice: readonly boolean[],
  ) {
    const gaps = near.map(({ point }) =>
      Math.max(...point.map((x, i) => (isChoice[i] ? 0 : Math.abs(x - center[i])))),
    );
    gaps.sort((a, b) => a - b);
    this.radius = Math.max(gaps[Math.floor(0.8 * gaps.length)], 1e-12);
    const reach = Math.max(gaps[Math.floor(0.3 * gaps.length)] / 2, 1e-12);
    const face = (sign: number) => center.map((x) => clamp(x + sign * reach, -1, 1));
    this.box = { lower: face(-1), upper: face(1) };
    this.evaluations = near.map((each) => ({ ...each, point: this.enlarge(each.point) }));
  }

  around(acquisition: Scorer): Scorer {
    return {
      consider: (point) => ({ ...acquisition.consider(this.enlarge(point)), point }),
      anticipate: (chosen, others) => acquisition.anticipate(chosen, others),
    };
  }

  private enlarge(point: Point): Point {
    return point.map((x, i) => (x - this.center[i]) / this.radius);
  }
}
