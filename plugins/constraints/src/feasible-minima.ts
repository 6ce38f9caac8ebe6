import {
  compareEvaluations,
  deriveRun,
  distance,
  isFeasible,
  type Evaluation,
  type Point,
  type Run,
} from '@globalts/core';

/** How far from a search's end the feasible point may lie that stands for it, in a box that is 2 wide. */
const REACH = 1e-3;

/**
 * The run, listing only feasible minima. A search on a penalty may end just outside the feasible
 * set; a feasible point next to its end is then listed in its place.
 */
export function withFeasibleMinima(run: Run): Run {
  const standIns = new WeakMap<Point, Evaluation>();
  const noted = <T extends Evaluation | undefined>(evaluation: T): T => {
    if (evaluation && isFeasible(evaluation)) standIns.set(evaluation.point, evaluation);
    return evaluation;
  };
  [run.start, ...run.starts].forEach(noted);

  const overrides: Partial<Run> = {
    evaluate(points, options) {
      const evaluations = run.evaluate(points, options);
      return run.isConstrained === false ? evaluations : evaluations.then((all) => all.map(noted));
    },
    search(optimizer, task) {
      const search = run.search(optimizer, task);
      if (run.isConstrained === false) return search;
      return search.then((end) => {
        const nearest = [end.evaluation, standIns.get(task.start.point)]
          .filter((near) => near !== undefined)
          .filter((near) => isFeasible(near) && distance(near.point, end.point, 'max') <= REACH)
          .sort(compareEvaluations)
          .at(0);
        if (nearest) standIns.set(end.point, nearest);
        return end;
      });
    },
    addMinimum(minimum, radius, label) {
      const listed = run.isConstrained ? standIns.get(minimum.point) : minimum;
      return listed !== undefined && run.addMinimum(listed, radius, label);
    },
    scaleConstraints: (scales, earlier) => run.scaleConstraints(scales, earlier).map(noted),
    onEnd: (conclude) => run.onEnd((best) => conclude(noted(best))),
  };
  return deriveRun(run, overrides);
}
