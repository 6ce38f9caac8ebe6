import { clamp, dot, vector, type Point } from '@globalts/core';

/** What BFGS has learnt about the curvature. It is the identity until the first update. */
export interface InverseHessian {
  /** The matrix itself, if it is kept as one. */
  readonly rows?: readonly Point[];
  times(gradient: Point): number[];
  /** Learns that the gradient changed by `change` over `step`. Their product must be positive. */
  update(step: Point, change: Point): void;
}

/** One odd step, as across a ripple, must not blow up all that has been learnt. */
const MOST_SCALING = 4;

function addMultiple(target: number[], factor: number, addend: Point): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * addend[i];
}

export class DenseInverse implements InverseHessian {
  rows: number[][] | undefined;

  /** `boost` enlarges the first matrix beyond what the first step suggests. */
  constructor(private readonly boost = 1) {}

  times(gradient: Point): number[] {
    const { rows } = this;
    const product = gradient.slice();
    if (rows) for (let i = 0; i < rows.length; i++) product[i] = dot(rows[i], gradient);
    return product;
  }

  update(step: Point, change: Point): void {
    const image = this.times(change);
    const curvature = dot(step, change);
    const ratio = curvature / dot(change, image);
    // The update soon corrects a matrix that is too large, but hardly one that is too small. So
    // after the first scaling it is only ever scaled up (Al-Baali's rule).
    const scale = this.rows ? clamp(ratio, 1, MOST_SCALING) : ratio * this.boost;
    const rows = (this.rows ??= step.map((_, i) => vector(step.length).with(i, 1)));
    const weight = 1 + scale / ratio;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      const ofStep = (weight * step[i] - scale * image[i]) / curvature;
      const ofImage = (scale * step[i]) / curvature;
      for (let k = 0; k < row.length; k++) {
        row[k] = scale * row[k] + ofStep * step[k] - ofImage * image[k];
      }
    }
  }
}

/** Nocedal's two-loop recursion over the latest updates: O(memory · n) in time and space. */
export class LimitedInverse implements InverseHessian {
  private readonly updates: { step: Point; change: Point; curvature: number }[] = [];

  constructor(private readonly memory: number) {}

  times(gradient: Point): number[] {
    const { updates } = this;
    const product = gradient.slice();
    const latest = updates.at(-1);
    if (!latest) return product;
    const weights = vector(updates.length);
    for (let k = updates.length - 1; k >= 0; k--) {
      const { step, change, curvature } = updates[k];
      weights[k] = dot(step, product) / curvature;
      addMultiple(product, -weights[k], change);
    }
    const scale = latest.curvature / dot(latest.change, latest.change);
    for (let i = 0; i < product.length; i++) product[i] *= scale;
    updates.forEach(({ step, change, curvature }, k) => {
      addMultiple(product, weights[k] - dot(change, product) / curvature, step);
    });
    return product;
  }

  update(step: Point, change: Point): void {
    this.updates.push({ step, change, curvature: dot(step, change) });
    if (this.updates.length > this.memory) this.updates.shift();
  }
}
