import { z, type LocalOptimizer, type Sample, type Search } from 'globalts/plugin';

const parameters = z.object({
  initStepLength: z.number().positive().default(0.1).describe('The first spacing of the grid.'),
  maxMagnitudeStepDowns: z.int().min(0).default(5).describe('How often the grid is refined.'),
  relativeConvergence: z.number().min(0).default(1e-12).describe('The least step and gain.'),
});

/** No simple ratio, so that a finer grid does not revisit the points of a coarser one. */
const STEP_DOWN = 2.33332;

/** Walks downhill on a grid, and refines the grid where no neighbour is lower. */
export default class DiscreteClimber implements LocalOptimizer {
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *search(start: Sample): Search<Sample> {
    const { initStepLength, maxMagnitudeStepDowns, relativeConvergence } = this.settings;
    let base = start;
    let step = initStepLength;
    for (let stepDowns = 0; stepDowns <= maxMagnitudeStepDowns && step >= relativeConvergence;) {
      const { point } = base;
      const neighbours = point.flatMap((x, i) => [
        point.with(i, x + step),
        point.with(i, x - step),
      ]);
      const values = (yield neighbours) as number[];
      const value = Math.min(...values);
      if (value < base.value) {
        const gain = base.value - value;
        base = { point: neighbours[values.indexOf(value)], value };
        if (gain < relativeConvergence * Math.abs(value)) break;
      } else {
        step /= STEP_DOWN;
        stepDowns++;
      }
    }
    return base;
  }
}
