import type { Box, Evaluation, Point, Random, Run } from '@globalts/core';
import { jumpsAlong, outputsOf } from './jumps';
import { PROFILES } from './tuning';

/** A value of one variable, with the outputs there and the piece between two jumps that it lies in. */
interface Station {
  readonly x: number;
  readonly outputs: readonly number[];
  readonly piece: number;
}

/**
 * The course of every output along each variable. Fees, whole trucks and counts of ingredients add up
 * over the variables, so the sum of these courses tells between which jumps to search.
 */
export class Profiles {
  hasJumps = false;
  private readonly lines: Station[][] = [];
  private begun = 0;
  private readonly tried = new Set<string>();

  constructor(private readonly dimension: number) {}

  get isComplete(): boolean {
    return this.lines.filter(Boolean).length === this.dimension;
  }

  /** The next variable that has no profile. */
  takeAxis(): number | undefined {
    return this.begun < this.dimension ? this.begun++ : undefined;
  }

  /** Takes evenly spaced points from one bound to the other, and looks for the jumps between them. */
  async add(run: Run, axis: number, line: readonly Evaluation[]): Promise<void> {
    const jumps = run.integerAxes.includes(axis) ? [] : await jumpsAlong(run, line);
    this.hasJumps ||= jumps.length > 0;
    this.lines[axis] = [
      ...new Set([...line, ...jumps.flatMap(({ below, above }) => [below, above])]),
    ]
      .filter((each) => outputsOf(each).every(Number.isFinite))
      .map((each) => {
        const x = each.point[axis];
        const piece = jumps.filter(({ above }) => above.point[axis] <= x).length;
        return { x, outputs: outputsOf(each), piece };
      })
      .sort((a, b) => a.x - b.x);
  }

  /** The untried pieces that promise most, and a point in them. `from` settles the level of each output. */
  propose({ box, random }: Run, from: Evaluation): { point: Point; box: Box } | undefined {
    const { lines, tried } = this;
    if (lines.some((line) => line.length === 0)) return undefined;
    const chosen = anneal(lines, from, (stations) => tried.has(keyOf(stations)), random);
    if (!chosen) return undefined;
    tried.add(keyOf(chosen));
    const pieces = chosen.map(({ piece }, axis) =>
      lines[axis].filter((each) => each.piece === piece),
    );
    const faceOf = (end: 0 | -1, outer: Point) =>
      pieces.map((piece, axis) =>
        piece.at(end) === lines[axis].at(end) ? outer[axis] : (piece.at(end)?.x ?? NaN),
      );
    return {
      point: chosen.map(({ x }) => x),
      box: { lower: faceOf(0, box.lower), upper: faceOf(-1, box.upper) },
    };
  }
}

const keyOf = (stations: readonly Station[]) => stations.map(({ piece }) => piece).join();

function outputsAt(line: readonly Station[], x: number): number[] {
  const next = line.findIndex((station) => station.x >= x);
  const [a, b] = [
    line[next < 0 ? line.length - 1 : Math.max(next - 1, 0)],
    line.at(next) ?? line[0],
  ];
  const share = b.x > a.x ? (x - a.x) / (b.x - a.x) : 0;
  return a.outputs.map((output, k) => output + share * (b.outputs[k] - output));
}

/** Simulated annealing on the sum of the profiles, which costs no evaluation. */
function anneal(
  lines: readonly (readonly Station[])[],
  from: Evaluation,
  isTried: (stations: readonly Station[]) => boolean,
  random: Random,
): Station[] | undefined {
  const level = outputsOf(from);
  const ranges = level.map((_, k) => {
    const rangeOf = (line: readonly Station[]) => {
      const values = line.map(({ outputs }) => outputs[k]);
      return Math.max(...values) - Math.min(...values);
    };
    return Math.max(...lines.map(rangeOf)) || 1;
  });
  const costOf = (outputs: readonly number[]) =>
    outputs.reduce((sum, output, k) => {
      if (k === 0) return output / ranges[0];
      // The stations lie too far apart to meet an equality exactly.
      const miss =
        k > from.inequalities.length ? Math.abs(output) - PROFILES.slack * ranges[k] : output;
      return sum + (PROFILES.penalty * Math.max(miss, 0)) / ranges[k];
    }, 0);

  const pick = (axis: number) => lines[axis][random.integer(lines[axis].length)];
  let stations = lines.map(
    (line, axis) => line.find(({ x }) => x >= from.point[axis]) ?? pick(axis),
  );
  let outputs = lines.reduce((sum, line, axis) => {
    const here = outputsAt(line, from.point[axis]);
    return sum.map((output, k) => output + stations[axis].outputs[k] - here[k]);
  }, level);
  let [cost, lowest, best]: [number, number, Station[]?] = [costOf(outputs), Infinity];
  const steps = PROFILES.steps * lines.length;
  for (let step = 0; step < steps; step++) {
    const [next, moved] = [stations.slice(), outputs.slice()];
    for (let changes = 1 + random.integer(2); changes > 0; changes--) {
      const axis = random.integer(lines.length);
      // The ends of a line matter most, since a count leaves out a variable only there.
      const station =
        random.uniform() < PROFILES.toEnds
          ? (lines[axis].at(-random.integer(2)) ?? pick(axis))
          : pick(axis);
      station.outputs.forEach((output, k) => (moved[k] += output - next[axis].outputs[k]));
      next[axis] = station;
    }
    const reached = costOf(moved);
    if (reached < lowest && !isTried(next)) [lowest, best] = [reached, next];
    const heat = PROFILES.firstHeat * PROFILES.cooling ** (step / steps);
    if (reached < cost - heat * Math.log(random.uniform()))
      [stations, outputs, cost] = [next, moved, reached];
  }
  return best;
}
