import { isFeasible, type Evaluation, type Run } from '@globalts/core';
import { TIGHT } from './tuning';

/**
 * The steps of one discrete variable from the best point that lower the objective but break a limit,
 * or that cost something but ease a limit. The continuous variables can often make up for the one,
 * as a wider tube does for a thinner wall, and profit from the other.
 */
export class BlockedSteps {
  private origin: Evaluation | undefined;
  private untried: Evaluation[] = [];
  /** The levels of the discrete variables that have had their search. */
  private readonly tried = new Set<string>();

  constructor(private readonly run: Run) {}

  mayExistAt(best: Evaluation): boolean {
    const { isConstrained, integerAxes, dimension } = this.run;
    const isMixed = integerAxes.length > 0 && integerAxes.length < dimension;
    const isNew = !this.origin || this.levelsOf(best) !== this.levelsOf(this.origin);
    return (
      Boolean(isConstrained) && isMixed && isFeasible(best) && (isNew || this.untried.length > 0)
    );
  }

  /** The one that gains most. */
  async next(run: Run, best: Evaluation): Promise<Evaluation | undefined> {
    const { tried } = this;
    if (!this.origin || this.levelsOf(best) !== this.levelsOf(this.origin)) {
      [this.origin, this.untried] = [best, []];
      const neighbours = await run.evaluate(
        run.integerAxes.flatMap((axis) =>
          [-1, 1].map((count) => run.grid.step(best.point, axis, count)),
        ),
      );
      const eases = ({ inequalities }: Evaluation) =>
        inequalities.some((level, k) => level < TIGHT * best.inequalities[k]);
      this.untried = neighbours
        .filter(
          (each) =>
            (each.objective < best.objective || eases(each)) && !tried.has(this.levelsOf(each)),
        )
        .sort((a, b) => a.objective - b.objective);
    }
    const step = this.untried.shift();
    if (step) tried.add(this.levelsOf(step));
    return step;
  }

  private levelsOf({ point }: Evaluation): string {
    const snapped = this.run.grid.snap(point);
    return this.run.integerAxes.map((axis) => snapped[axis]).join();
  }
}
