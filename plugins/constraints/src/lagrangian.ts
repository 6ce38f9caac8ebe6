import { dot, type Point } from '@globalts/core';
import type { Gradients, Probe } from './probes';

/** The first round ends about the inverse of this away from an active constraint. */
const FIRST_STIFFNESS = 100;

const lengthOf = (gradient: Point) => Math.sqrt(dot(gradient, gradient));

/** f + Σ (λ c + ρ c² / 2), where an inequality's term is level once it holds with room to spare. */
export class Lagrangian {
  private readonly multipliers: number[];
  private weights: number[] = [];
  private slopes: number[] = [];
  private stiffness = FIRST_STIFFNESS;
  private lastGap = Infinity;

  constructor(
    first: Probe,
    private readonly objectiveScale: number,
  ) {
    this.multipliers = first.levels.map(() => 0);
  }

  /** Sets each ρ so that the constraint is as stiff as the others, against the pull of the objective. */
  rescale({ levels }: Probe, { objective, constraints }: Gradients): void {
    // Where a gradient vanishes, the level itself says that the edge is at most a box away.
    this.slopes = constraints.map(
      (gradient, k) =>
        Math.max(lengthOf(gradient), Math.abs(levels[k]) / 2) || (this.slopes[k] ?? 1),
    );
    const pull = Math.max(lengthOf(objective), 1e-3 * this.objectiveScale);
    this.weights = this.slopes.map((slope) => (this.stiffness * pull) / slope / slope);
  }

  valueAt(probe: Probe): number {
    return this.multipliers.reduce((sum, multiplier, k) => {
      const level = this.effectiveLevel(probe, k);
      return sum + level * (multiplier + (this.weights[k] * level) / 2);
    }, probe.value);
  }

  /** Takes the minimum of a round. Returns how far it is from the edges on which it should lie. */
  update(probe: Probe): number {
    let gap = 0;
    this.multipliers.forEach((_, k) => {
      const level = this.effectiveLevel(probe, k);
      gap = Math.max(gap, Math.abs(level) / this.slopes[k]);
      this.multipliers[k] += this.weights[k] * level;
    });
    if (gap > this.lastGap / 20) this.stiffness *= 10;
    return (this.lastGap = gap);
  }

  private effectiveLevel({ levels, inequalities }: Probe, k: number): number {
    return k < inequalities
      ? Math.max(levels[k], -this.multipliers[k] / this.weights[k])
      : levels[k];
  }
}
