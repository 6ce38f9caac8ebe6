import { clamp, Random, type Box, type Evaluation, type Point, type Run } from '@globalts/core';
import { Modeller } from './acquisition';
import type { Archive } from './archive';
import { chooseBatch, type Scorer } from './candidates';

/** The share of the steps that stay near the best point grows over the budget. */
const [FIRST_LOCAL_SHARE, LAST_LOCAL_SHARE] = [0.2, 0.5];

interface Suggestion {
  readonly points: Point[] | undefined;
  readonly favourite?: Point;
}

/** The returned function gives nothing while too few points have succeeded for a model. */
export function suggester(run: Run, archive: Archive, modelSize: number) {
  const { dimension: n, grid, noisy } = run;
  const isChoice = run.box.lower.map((_, axis) => grid.choiceAxes.includes(axis));
  const [global, local] = [new Modeller(isChoice, noisy), new Modeller(isChoice, noisy)];
  const neighbours = Math.min(6 * n + 4, modelSize);
  let turn = 0;

  const compute = (count: number, progress: number, random: Random): Suggestion => {
    const anchors = archive.best(10).map(({ point }) => point);
    const region = {
      box: run.box,
      grid,
      anchors,
      isTaken: (point: Point) => !noisy && archive.has(point),
    };
    turn += FIRST_LOCAL_SHARE + (LAST_LOCAL_SHARE - FIRST_LOCAL_SHARE) * progress;
    if (turn >= 1 && archive.size > neighbours && !noisy) {
      turn %= 1;
      const zoom = new Zoom(anchors[0], archive.nearest(anchors[0], neighbours), isChoice);
      const acquisition = local.fit(zoom.evaluations);
      const batch =
        acquisition &&
        chooseBatch(
          zoom.around(acquisition),
          { ...region, box: zoom.box, anchors: anchors.slice(0, 1) },
          count,
          random,
        );
      if (batch?.length === count) return { points: batch };
    }
    const acquisition = global.fit(archive.overview(modelSize));
    return {
      points: acquisition && chooseBatch(acquisition, region, count, random),
      favourite: acquisition?.favourite,
    };
  };

  return (count: number, progress: number): Point[] | undefined => {
    const seed = run.random.integer(2 ** 32);
    const remembered = run.remember(
      `Bayesian ${seed} ${count} ${progress} ${archive.digest}`,
      () => {
        const suggestion = compute(count, progress, new Random(seed));
        return { ...suggestion, turn, states: [global.state, local.state] };
      },
    );
    ({ turn } = remembered);
    [global.state, local.state] = remembered.states;
    if (remembered.favourite) run.nominate([remembered.favourite]);
    return remembered.points;
  };
}

/** The neighbourhood of a point, enlarged to the size of the box so that the same priors hold. */
class Zoom {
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
