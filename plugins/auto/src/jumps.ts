import { subtract, type Evaluation, type Point, type Run, type Search } from '@globalts/core';
import { bisectJump, differenced } from '@globalts/numerics';
import { JUMPS } from './tuning';

/** The objective or a limit jumps between two points that all but touch, as it does where a fee or another truck is due. */
export interface Jump {
  readonly below: Evaluation;
  readonly above: Evaluation;
}

export const outputsOf = ({ objective, inequalities, equalities }: Evaluation): number[] => [
  objective,
  ...inequalities,
  ...equalities,
];

/** A part of a line in which one output rises by `excess` more than its `usual` course explains. */
interface Suspect {
  readonly cell: number;
  readonly output: number;
  readonly usual: number;
  readonly excess: number;
}

/** The jumps between evenly spaced points along an axis, in rising order. */
export async function jumpsAlong(run: Run, line: readonly Evaluation[]): Promise<Jump[]> {
  const rows = line.map(outputsOf);
  const outputs = [...rows.reduce((a, b) => (b.length > a.length ? b : a)).keys()];
  const suspects = outputs.flatMap((output) =>
    suspectsIn(
      rows.map((row) => row[output]),
      output,
    ),
  );
  const jumps: Jump[] = [];
  for (let cell = 0, misses = 0; cell + 1 < line.length && misses < JUMPS.mostMisses; cell++) {
    const suspect = suspects.find((each) => each.cell === cell);
    const jump = suspect && (await locate(run, line[cell], line[cell + 1], suspect));
    if (jump) jumps.push(jump);
    else if (suspect) misses++;
  }
  return jumps;
}

function suspectsIn(values: readonly number[], output: number): Suspect[] {
  const rises = differenced(values, 1);
  const cells = rises.flatMap((rise, cell) => {
    // A jump nearby spoils some of these three guesses, but seldom all.
    const guesses = [
      (rises[cell - 1] + rises[cell + 1]) / 2,
      2 * rises[cell - 1] - rises[cell - 2],
      2 * rises[cell + 1] - rises[cell + 2],
    ].filter((guess) => Number.isFinite(rise - guess));
    const usual = guesses.sort((a, b) => Math.abs(rise - a) - Math.abs(rise - b)).at(0);
    return usual === undefined ? [] : { cell, output, usual, excess: rise - usual };
  });
  const sizes = cells.map(({ excess }) => Math.abs(excess)).sort((a, b) => a - b);
  const typical = sizes.at(JUMPS.usualBend * sizes.length) ?? 0;
  const size = Math.max(...values.filter(Number.isFinite).map(Math.abs));
  return cells.filter(
    ({ excess }) => Math.abs(excess) > JUMPS.prominence * typical + JUMPS.rounding * size,
  );
}

/** Nothing if it was only a steep slope, which flattens out as the step shrinks. */
async function locate(
  run: Run,
  low: Evaluation,
  high: Evaluation,
  { output, usual, excess }: Suspect,
): Promise<Jump | undefined> {
  let above = high;
  const shareOver = (a: Evaluation, b: Evaluation) =>
    (outputsOf(b)[output] - outputsOf(a)[output] - usual) / excess;
  const sideOf = (probe: Evaluation, before: Evaluation) => {
    usual /= 2;
    const [first, second] = [shareOver(before, probe), shareOver(probe, above)];
    if (!(Math.max(first, second) > JUMPS.lasting && probe.objective < Infinity)) return undefined;
    if (first > second) above = probe;
    return first > second ? 'beyond' : 'before';
  };
  const evaluate = function* (points: readonly Point[]): Search<Evaluation[]> {
    return (yield points) as Evaluation[];
  };
  const bisection = bisectJump(low, subtract(high.point, low.point), sideOf, { evaluate });
  let request = bisection.next();
  while (!request.done) request = bisection.next(await run.evaluate(request.value as Point[]));
  return request.value && { below: request.value, above };
}
