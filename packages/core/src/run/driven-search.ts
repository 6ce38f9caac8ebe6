import { compareEvaluations, type Evaluation } from '../evaluation/evaluation';
import { project, type Point, type Sample } from '../geometry/point';
import type { SearchResult, SearchTask } from '../interfaces';
import type { Plan } from '../scheduling/job';
import type { SearchEnd } from '../scheduling/plans';

/** Carries out a search as a job would, but gets its evaluations from the given function. */
export async function driveSearch(
  plan: Plan<Sample | undefined, SearchEnd>,
  evaluate: NonNullable<SearchTask['evaluate']>,
): Promise<SearchResult> {
  let answered: Evaluation[] = [];
  let best: Evaluation | undefined;
  let lowest: Sample | undefined;
  let [evaluations, isPointless] = [0, false];
  const search = plan.begin(function* (points) {
    yield points;
    return answered;
  });

  let request = search.next();
  while (!request.done && evaluations < plan.allowance) {
    const isBatch = typeof request.value.at(0) !== 'number';
    const asked = (isBatch ? request.value : [request.value]) as Point[];
    const points = asked
      .slice(0, plan.allowance - evaluations)
      .map((point) => (plan.subBox ? project(point, plan.subBox) : point.slice()));
    answered = await evaluate(points);
    evaluations += points.length;
    for (const evaluation of answered) {
      const { point, value, objective } = evaluation;
      if (objective < Infinity && (!best || compareEvaluations(evaluation, best) < 0))
        best = evaluation;
      if (!(value < (lowest?.value ?? Infinity))) continue;
      lowest = { point, value };
      isPointless = plan.isPointless?.(point, value) ?? false;
    }
    if (isPointless || points.length < asked.length) break;
    const values = answered.map(({ value }) => value);
    request = search.next(isBatch ? values : values[0]);
  }
  const end = plan.conclude(request.done ? request.value : undefined, lowest);
  return { ...end, evaluation: end.evaluation ?? best, evaluations };
}
