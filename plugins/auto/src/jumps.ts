import {
  subtract,
  type Box,
  type Evaluation,
  type Point,
  type Run,
  type Search,
} from '@globalts/core';
import { bisectJump, differenced } from '@globalts/numerics';
import { JUMPS } from './tuning';

/** The objective is lower on one side of a value of one variable, as it is below a fee. */
interface Jump {
  readonly axis: number;
  /** The last coordinate on the lower side. */
  readonly edge: number;
  /** 1 if the objective jumps up as the variable grows, and otherwise -1. */
  readonly sign: number;
}

const isSpared = (point: Point, { axis, edge, sign }: Jump) =>
  sign * (point[axis] - edge) <= JUMPS.margin;

/** The jumps that scans have shown. Between them the objective is smooth, so they serve as bounds. */
export class Jumps {
  private readonly known: Jump[] = [];

  get size(): number {
    return this.known.length;
  }

  /** Looks for a new jump among evenly spaced points along an axis. */
  async examine(run: Run, line: readonly Evaluation[], axis: number): Promise<void> {
    const { known } = this;
    if (known.length >= JUMPS.most || run.integerAxes.includes(axis)) return;
    const rises = differenced(
      line.map(({ objective }) => objective),
      1,
    );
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
    const typical = Math.abs(cells.at(JUMPS.usualBend * cells.length)?.excess ?? 0);
    const rounding = JUMPS.rounding * Math.abs(cell?.low.objective ?? 0);
    if (!cell || Math.abs(cell.excess) <= JUMPS.prominence * typical + rounding) return;

    // The search goes from the lower side, so that it ends on that.
    const sign = Math.sign(cell.excess);
    const [start, end] = sign > 0 ? [cell.low, cell.high] : [cell.high, cell.low];
    let [beyond, usual] = [end, sign * cell.usual];
    const excessOver = (a: Evaluation, b: Evaluation) =>
      (b.objective - a.objective - usual) / Math.abs(cell.excess);
    const sideOf = (probe: Evaluation, before: Evaluation) => {
      usual /= 2;
      const [first, second] = [excessOver(before, probe), excessOver(probe, beyond)];
      // A steep slope flattens out as the step shrinks. A jump stays.
      if (!(Math.max(first, second) > JUMPS.lasting && probe.objective < Infinity))
        return undefined;
      if (first > second) beyond = probe;
      return first > second ? 'beyond' : 'before';
    };
    const evaluate = function* (points: readonly Point[]): Search<Evaluation[]> {
      return (yield points) as Evaluation[];
    };
    const bisection = bisectJump(start, subtract(end.point, start.point), sideOf, { evaluate });
    let request = bisection.next();
    while (!request.done) request = bisection.next(await run.evaluate(request.value as Point[]));
    if (request.value) known.push({ axis, sign, edge: request.value.point[axis] });
  }

  /** The box on the lower side of the jumps that spare a point, with one or two of them decided otherwise. */
  boxNextTo(run: Run, point: Point): Box {
    const { known } = this;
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
