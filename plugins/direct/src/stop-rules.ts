import type { Run, StopReason } from '@globalts/core';
import type { DirectParameters } from './parameters';
import type { Subdomain } from './subdomain';
import { sidesInUnits } from './user-units';

/** The paper's rules, which each subdomain obeys by itself. The fourth is the run's budget. */
export function stopRule(
  subdomain: Subdomain,
  iteration: number,
  parameters: DirectParameters,
  run: Run,
): StopReason | undefined {
  const { maxIterations = Infinity, minDiameter, minImprovement = 0 } = parameters;
  if (iteration >= maxIterations) return 'maxIterations';
  const diameter = () =>
    parameters.diameterUnits === 'user'
      ? diameterInUnits(subdomain, run)
      : subdomain.geometry.diameterAt(subdomain.bestBox.depth);
  if (minDiameter !== undefined && (subdomain.isAtRoundOff || diameter() <= minDiameter))
    return 'minDiameter';
  if (parameters.stopAtRoundOff && subdomain.isAtRoundOff) return 'roundOff';
  // Many iterations only explore, so one without any improvement says nothing about convergence.
  const { lowest, previousLowest } = subdomain;
  const gain = (previousLowest - lowest) / (1 + Math.abs(previousLowest));
  return gain > 0 && gain < minImprovement ? 'minImprovement' : undefined;
}

export function diameterInUnits({ geometry, bestBox }: Subdomain, run: Run): number {
  return Math.hypot(...sidesInUnits(run, bestBox.center, geometry.sidesOf(bestBox)));
}

const LEAST_EVALUATIONS_PER_VARIABLE = 2000;
/** Progress is a gain above both this share of the value and the next share of all gains so far. */
const SHARE_OF_VALUE = 1e-4;
const SHARE_OF_DESCENT = 1e-8;

/** Ends a run that nothing else would end, once its second half has brought no progress. */
export class Patience {
  private readonly applies: boolean;
  private deadline: number;
  private firstValue = Infinity;
  private valueToBeat = Infinity;

  constructor(
    private readonly run: Run,
    { maxIterations, minDiameter, minImprovement }: DirectParameters,
  ) {
    const limits = [run.budget, run.target, maxIterations, minDiameter, minImprovement];
    this.applies = limits.every((limit) => limit === undefined);
    this.deadline = LEAST_EVALUATIONS_PER_VARIABLE * run.dimension;
  }

  isOver(lowest: number): boolean {
    const { evaluations } = this.run;
    if (lowest < this.valueToBeat) {
      if (this.firstValue === Infinity) this.firstValue = lowest;
      const descent = this.firstValue - lowest;
      this.valueToBeat =
        lowest - Math.max(SHARE_OF_VALUE * Math.abs(lowest), SHARE_OF_DESCENT * descent);
      this.deadline = Math.max(this.deadline, 2 * evaluations);
    }
    return this.applies && evaluations >= this.deadline;
  }
}
