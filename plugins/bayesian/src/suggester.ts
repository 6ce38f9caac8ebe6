import { Random, type Point, type Run } from '@globalts/core';
import { Archive } from './archive';
import { Branches, type Branch } from './branches';
import { Models, type Request, type Suggestion } from './models';

/** The returned function takes the size of a batch and the budget. It gives nothing while too few points have succeeded for a model. */
export function suggester(run: Run, archive: Archive, modelSize: number) {
  const whole = new Models(run, modelSize);
  const branches = run.grid.conditions && run.goalCount === 1 && new Branches(run);
  const ofBranches = new Map<number, Models>();
  const modelsOf = (id: number, dimension: number) => {
    const models = ofBranches.get(id) ?? new Models(run, modelSize, dimension);
    ofBranches.set(id, models);
    return models;
  };

  const within = (branch: Branch, request: Request) => {
    const { axis, place, id, contains, evaluations } = branch;
    const { lower, upper } = run.box;
    const region = {
      box: { lower: lower.with(axis, place), upper: upper.with(axis, place) },
      isTaken: (point: Point) => !contains(point) || request.region.isTaken(point),
    };
    const dimension = Math.max(...evaluations.map(({ point }) => branch.dimensionAt(point)), 1);
    const own = new Archive();
    own.add(evaluations);
    const models = modelsOf(id, dimension);
    const { points = [] } = models.suggest({ ...request, archive: own, region });
    return { points, memory: { id, dimension, ...models.state } };
  };

  const compute = (count: number, budget: number, random: Random) => {
    const chosen: Point[] = [];
    const isTaken = (point: Point) =>
      (!run.noisy && archive.has(point)) || chosen.some((other) => other.join() === point.join());
    const progress = run.evaluations / budget;
    const request = { archive, region: { box: run.box, isTaken }, count, progress, random };
    if (!branches) return whole.suggest(request);

    branches.update(archive.overview(Infinity));
    const counts = new Map<Branch, number>();
    for (let k = 0; k < count; k++) {
      const { branch, point } = branches.choose(budget, progress, random, isTaken);
      if (point) chosen.push(point);
      if (branch) counts.set(branch, (counts.get(branch) ?? 0) + 1);
    }
    const memories = [...counts].map(([branch, share]) => {
      const { points, memory } = within(branch, { ...request, count: share });
      chosen.push(...points);
      return memory;
    });
    const rest: Partial<Suggestion> =
      chosen.length < count ? whole.suggest({ ...request, count: count - chosen.length }) : {};
    const points = chosen.length > 0 ? [...chosen, ...(rest.points ?? [])] : rest.points;
    return { ...rest, points, memories };
  };

  return (count: number, budget: number): Point[] | undefined => {
    const seed = run.random.integer(2 ** 32);
    const key = `Bayesian ${seed} ${count} ${run.evaluations / budget} ${archive.digest}`;
    const remembered = run.remember(key, () => {
      return { memories: [], ...compute(count, budget, new Random(seed)), ...whole.state };
    });
    whole.state = remembered;
    for (const memory of branches ? remembered.memories : [])
      modelsOf(memory.id, memory.dimension).state = memory;
    if (remembered.favourite) run.nominate([remembered.favourite]);
    return remembered.points;
  };
}
