import type { Box, Evaluation, Point, Run } from '@globalts/core';

/** A jump is narrowed down to this distance, in a box that is 2 wide. */
const PRECISION = 1e-9;
/** It must stand out by this factor from the usual bends of its line. */
const PROMINENCE = 5;
const MOST_JUMPS = 200;

/** The objective is lower on one side of a value of one variable, as it is below a fee. */
interface Jump {
  readonly axis: number;
  /** The last coordinate on the lower side. */
  readonly edge: number;
  /** 1 if the objective jumps up as the variable grows, and otherwise -1. */
  readonly sign: number;
}

const isSpared = (point: Point, { axis, edge, sign }: Jump) =>
  sign * (point[axis] - edge) <= 1e3 * PRECISION;

/** The jumps that scans have shown. Between them the objective is smooth, so they serve as bounds. */
export class Jumps {
  private readonly known: Jump[] = [];

  constructor(private readonly run: Run) {}

  get size(): number {
    return this.known.length;
  }

  /** Looks for a new jump among evenly spaced points along an axis. Resolves to the evaluations spent. */
  async examine(line: readonly Evaluation[], axis: number): Promise<number> {
    const { run, known } = this;
    if (known.length >= MOST_JUMPS || run.integerAxes.includes(axis)) return 0;
    const rises = line.slice(1).map(({ objective }, k) => objective - line[k].objective);
    const cells = rises.slice(1, -1).flatMap((rise, k) => {
      const usual = (rises[k] + rises[k + 2]) / 2;
      const [low, high] = [line[k + 1], line[k + 2]];
      return Number.isFinite(rise - usual) ? { low, high, usual, excess: rise - usual } : [];
    });
    cells.sort((a, b) => Math.abs(b.excess) - Math.abs(a.excess));
    const isNew = ({ low, high }: (typeof cells)[number]) =>
      !known.some(
        (jump) =>
          jump.axis === axis && jump.edge >= low.point[axis] && jump.edge <= high.point[axis],
      );
    const cell = cells.find(isNew);
    const typical = Math.abs(cells.at((2 * cells.length) / 3)?.excess ?? 0);
    const rounding = 1e-9 * Math.abs(cell?.low.objective ?? 0);
    if (!cell || Math.abs(cell.excess) <= PROMINENCE * typical + rounding) return 0;

    let { low, high, usual } = cell;
    let spent = 0;
    const excessOver = (a: Evaluation, b: Evaluation) =>
      (b.objective - a.objective - usual) / cell.excess;
    while (high.point[axis] - low.point[axis] > PRECISION) {
      const [middle] = await run.evaluate([
        low.point.with(axis, (low.point[axis] + high.point[axis]) / 2),
      ]);
      spent++;
      usual /= 2;
      if (excessOver(low, middle) > excessOver(middle, high)) high = middle;
      else low = middle;
      // A steep slope flattens out as the step shrinks. A jump stays.
      if (!(excessOver(low, high) > 0.4 && middle.objective < Infinity)) return spent;
    }
    const sign = Math.sign(cell.excess);
    known.push({ axis, sign, edge: (sign > 0 ? low : high).point[axis] });
    return spent;
  }

  /** The box on the lower side of the jumps that spare a point, with one or two of them decided otherwise. */
  boxNextTo(point: Point): Box {
    const { known, run } = this;
    const flipped = [0, 1].map(() => run.random.integer(known.length + 1));
    const [lower, upper] = [run.box.lower.slice(), run.box.upper.slice()];
    known.forEach((jump, k) => {
      const { axis, edge, sign } = jump;
      if (isSpared(point, jump) === flipped.includes(k)) return;
      if (edge <= lower[axis] || edge >= upper[axis]) return;
      (sign > 0 ? upper : lower)[axis] = edge;
    });
    return { lower, upper };
  }
}
