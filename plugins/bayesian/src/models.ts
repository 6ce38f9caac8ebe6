import type { Point, Random, Run } from '@globalts/core';
import { TradeOff } from '@globalts/toolkit';
import { Modeller } from './acquisition';
import type { Archive } from './archive';
import { chooseBatch, type Region } from './candidates';
import { Zoom } from './zoom';

/** The share of the steps that stay near the best point grows over the budget. */
const [FIRST_LOCAL_SHARE, LAST_LOCAL_SHARE] = [0.2, 0.5];

export interface Suggestion {
  /** Absent while too few points have succeeded for a model. */
  readonly points: Point[] | undefined;
  readonly favourite?: Point;
}

export interface Request {
  readonly archive: Archive;
  readonly region: Pick<Region, 'box' | 'isTaken'>;
  readonly count: number;
  /** The share of the budget that is spent. */
  readonly progress: number;
  readonly random: Random;
}

/** A model of a whole region and one of its best point's neighbourhood, which take turns. */
export class Models {
  private readonly global: Modeller;
  private readonly local: Modeller;
  private readonly isChoice: readonly boolean[];
  private turn = 0;

  /** `dimension` is the number of variables that exist at a point. */
  constructor(
    private readonly run: Run,
    private readonly size: number,
    private readonly dimension = run.dimension,
  ) {
    this.isChoice = run.box.lower.map((_, axis) => run.grid.choiceAxes.includes(axis));
    this.global = new Modeller(this.isChoice, run.noisy, dimension);
    this.local = new Modeller(this.isChoice, run.noisy, dimension);
  }

  /** As plain data. */
  get state(): { turn: number; states: Modeller['state'][] } {
    return { turn: this.turn, states: [this.global.state, this.local.state] };
  }

  set state({ turn, states }) {
    this.turn = turn;
    [this.global.state, this.local.state] = states;
  }

  suggest({ archive, count, progress, random, ...request }: Request): Suggestion {
    const { run, global, size } = this;
    const anchors = archive.best(10).map(({ point }) => point);
    const region = { ...request.region, grid: run.grid, anchors };
    if (run.goalCount > 1) {
      const tradeOff = new TradeOff(run);
      const acquisition = global.fit(archive.around(run.front, size), tradeOff);
      region.anchors = [...anchorsOn(tradeOff, random), anchors[0]];
      return { points: acquisition && chooseBatch(acquisition, region, count, random) };
    }

    const neighbours = Math.min(6 * this.dimension + 4, size);
    this.turn += FIRST_LOCAL_SHARE + (LAST_LOCAL_SHARE - FIRST_LOCAL_SHARE) * progress;
    if (this.turn >= 1 && archive.size > neighbours && !run.noisy) {
      this.turn %= 1;
      const zoom = new Zoom(anchors[0], archive.nearest(anchors[0], neighbours), this.isChoice);
      const acquisition = this.local.fit(zoom.evaluations);
      const near = { ...region, box: zoom.box, anchors: anchors.slice(0, 1) };
      const batch = acquisition && chooseBatch(zoom.around(acquisition), near, count, random);
      if (batch?.length === count) return { points: batch };
    }
    const acquisition = global.fit(archive.overview(size));
    return {
      points: acquisition && chooseBatch(acquisition, region, count, random),
      favourite: acquisition?.improvement.favourite,
    };
  }
}

/** The middles of the widest gaps, and members of the front. */
function anchorsOn(tradeOff: TradeOff, random: Random): Point[] {
  const { members } = tradeOff;
  const middles = tradeOff
    .gaps(random)
    .map(({ ends: [a, b] }) => a.point.map((x, i) => (x + b.point[i]) / 2));
  return members.flatMap((_, k) => [
    members[random.integer(members.length)].point,
    ...middles.slice(k, k + 1),
  ]);
}
