import {
  normalize,
  vector,
  type LineSearch,
  type Point,
  type Sample,
  type Search,
  type SearchContext,
} from '@globalts/core';
import { stepParameters } from '@globalts/toolkit';
import { z } from 'zod';
import { Convergence } from './convergence';
import { lineSearchSlot } from './line-search-slot';

export const walkParameters = stepParameters.extend({
  directionRandomization: z
    .enum(['NORMAL_DISTRIBUTION', 'UNIT_CUBE'])
    .default('NORMAL_DISTRIBUTION')
    .describe(
      'Draws directions uniformly on the sphere, or uniformly in a cube and then scales them.',
    ),
  lineSearch: lineSearchSlot('Doubling'),
});

export type WalkParameters = z.output<typeof walkParameters>;

/** Failed directions in a row after which the step is halved. */
const PATIENCE = 2;

/** The state and the moves that both forms of UNIRANDI share. */
export class RandomWalk {
  readonly convergence: Convergence;
  /** Successful directions in a round. One alone can gain little by chance. */
  readonly roundLength: number;
  private step: number;
  private readonly direction: number[];

  constructor(
    public best: Sample,
    private readonly context: SearchContext,
    private readonly parameters: WalkParameters,
    private readonly lineSearch: LineSearch,
  ) {
    this.convergence = new Convergence(parameters.relativeConvergence, best.value);
    this.roundLength = best.point.length + 2;
    this.step = context.hints.step ?? parameters.initStepLength;
    this.direction = vector(best.point.length);
  }

  /** Tries random directions until one leads down. Returns false if the step got too short first. */
  *descend(): Search<boolean> {
    for (let failures = 1; ; failures++) {
      if (yield* this.follow(this.drawDirection())) return true;
      if (failures % PATIENCE === 0) {
        this.step /= 2;
        if (this.step < this.convergence.shortestStep) return false;
      }
    }
  }

  /** Searches along a unit direction, and returns whether that led down. */
  *follow(direction: Point): Search<boolean> {
    const end = yield* this.lineSearch.searchLine(
      this.best,
      direction,
      this.step,
      this.context.box,
    );
    if (!(end.value < this.best.value)) return false;
    this.best = end;
    this.step = Math.abs(end.step);
    return true;
  }

  lengthenStep(): void {
    this.step = Math.max(this.step, this.convergence.probingStep);
  }

  private drawDirection(): Point {
    const { direction } = this;
    const { random } = this.context;
    const isNormal = this.parameters.directionRandomization === 'NORMAL_DISTRIBUTION';
    for (let i = 0; i < direction.length; i++)
      direction[i] = isNormal ? random.normal() : random.between(-1, 1);
    normalize(direction);
    return direction;
  }
}
