import {
  clamp,
  distance,
  move,
  type Box,
  type LineSearch,
  type LineStep,
  type Point,
  type Sample,
  type Search,
} from '@globalts/core';
import { z } from 'zod';

const parameters = z.object({
  precision: z
    .number()
    .min(1e-12)
    .max(1)
    .default(0.01)
    .describe('How closely the minimum of a line is located, as a share of the distance to it.'),
});

const GOLDEN_SECTION = (3 - Math.sqrt(5)) / 2;
/** The least and the most by which a step that led down is extended. */
const [LEAST_GROWTH, MOST_GROWTH] = [(1 + Math.sqrt(5)) / 2, 10];

/** Brent's minimisation in one variable: parabolas where they can be trusted, else golden sections. */
export class Brent implements LineSearch {
  static readonly description =
    'Brackets the minimum of the line and closes in on it with parabolas.';
  static readonly parameters = parameters;

  constructor(private readonly settings: z.output<typeof parameters>) {}

  *searchLine(from: Sample, direction: Point, firstStep: number, box: Box): Search<LineStep> {
    const [shortest, longest] = rangeOfSteps(from.point, direction, box);
    function* probe(wanted: number, neighbour: LineStep): Search<LineStep> {
      const step = clamp(wanted, shortest, longest);
      const point = move(from.point, direction, step, box);
      const isBlocked = distance(point, neighbour.point, 'max') === 0;
      return { point, value: isBlocked ? neighbour.value : ((yield point) as number), step };
    }
    const bracket = yield* bracketMinimum({ ...from, step: 0 }, firstStep, probe);
    const { precision } = this.settings;
    return yield* closeIn(bracket, precision, precision * Math.abs(firstStep), probe);
  }
}

/** Evaluates the line at `step`, unless the box or rounding keeps the point at its `neighbour`. */
type Probe = (step: number, neighbour: LineStep) => Search<LineStep>;

/** Three points in their order on the line, of which the middle one is lowest. */
type Bracket = readonly [LineStep, LineStep, LineStep];

/** The line is bent at the faces of the box. Beyond this range it has stopped in all coordinates. */
function rangeOfSteps(point: Point, direction: Point, { lower, upper }: Box): [number, number] {
  let [shortest, longest] = [0, 0];
  for (let i = 0; i < point.length; i++) {
    if (direction[i] === 0) continue;
    const toLower = (lower[i] - point[i]) / direction[i];
    const toUpper = (upper[i] - point[i]) / direction[i];
    shortest = Math.min(shortest, toLower, toUpper);
    longest = Math.max(longest, toLower, toUpper);
  }
  return [shortest, longest];
}

/** Where the parabola through three points is lowest. NaN if it has no minimum. */
function vertexOf(a: LineStep, b: LineStep, c: LineStep): number {
  const slope = (b.value - a.value) / (b.step - a.step);
  const bend = ((c.value - b.value) / (c.step - b.step) - slope) / (c.step - a.step);
  return bend > 0 && bend < Infinity ? (a.step + b.step - slope / bend) / 2 : NaN;
}

function* bracketMinimum(origin: LineStep, firstStep: number, probe: Probe): Search<Bracket> {
  const first = yield* probe(firstStep, origin);
  let [behind, best] = first.value < origin.value ? [origin, first] : [first, origin];
  for (let stride = best === first ? firstStep : -firstStep; ;) {
    const ahead = yield* probe(best.step + stride, best);
    if (!(ahead.value < best.value)) return [behind, best, ahead];
    const toVertex = (vertexOf(behind, best, ahead) - ahead.step) / stride;
    stride *= Number.isNaN(toVertex) ? LEAST_GROWTH : clamp(toVertex, LEAST_GROWTH, MOST_GROWTH);
    [behind, best] = [best, ahead];
  }
}

/**
 * Unlike Brent we stop as soon as a parabola confirms the best point. Pulling in both ends of the
 * bracket would cost two more evaluations on every line and move nothing.
 */
function* closeIn(
  [behind, middle, ahead]: Bracket,
  precision: number,
  resolution: number,
  probe: Probe,
): Search<LineStep> {
  let best = middle;
  let [second, third] = behind.value < ahead.value ? [behind, ahead] : [ahead, behind];
  let [lower, upper] = [Math.min(behind.step, ahead.step), Math.max(behind.step, ahead.step)];
  let [lastMove, moveBefore] = [upper - lower, upper - lower];
  // Three equal values are a plateau or the floor of rounding, where there is nothing to locate.
  while (third.value > best.value) {
    const tolerance = precision * Math.abs(best.step) + resolution;
    const farSide = (best.step < (lower + upper) / 2 ? upper : lower) - best.step;
    if (Math.abs(farSide) <= 2 * tolerance) break;

    const vertex = vertexOf(third, second, best);
    const toVertex = vertex - best.step;
    const isTrusted = lower < vertex && vertex < upper && Math.abs(toVertex) < moveBefore / 2;
    if (isTrusted && best !== middle && Math.abs(toVertex) <= tolerance) break;
    const offset = isTrusted ? toVertex : GOLDEN_SECTION * farSide;
    [moveBefore, lastMove] = [isTrusted ? lastMove : Math.abs(farSide), Math.abs(offset)];

    const trial = yield* probe(best.step + offset, best);
    const isLower = trial.value < best.value;
    if (!isLower && isTrusted && lastMove <= tolerance) break;
    const rejected = isLower ? best : trial;
    if (isLower) best = trial;
    if (rejected.step < best.step) lower = rejected.step;
    else upper = rejected.step;
    if (rejected.value <= second.value) [second, third] = [rejected, second];
    else if (rejected.value <= third.value) third = rejected;
  }
  return best;
}
