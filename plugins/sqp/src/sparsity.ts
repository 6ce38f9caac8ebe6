import type { Evaluation, Search, SearchContext } from '@globalts/core';
import type { Jacobian, Reader } from '@globalts/numerics';
import type { Models } from './models';

/** Groups must save this share of the evaluations, and this many, since a search still ends on whole differences. */
const [LEAST_SHARE, LEAST_SAVING] = [0.5, 12];
/** The share of its terms by which an output may differ from what its constant slopes foretell. */
const TOLERANCE = 1e-4;

/**
 * Differences that move several variables at once, after Curtis, Powell and Reid. A slope that has
 * proved constant is not measured again, so variables go together if no output is curved in two of them.
 */
export class Sparsity {
  private constructor(
    private readonly whole: Jacobian,
    /** For each variable, the outputs whose slope along it is measured. */
    private readonly unknown: readonly (readonly number[])[],
    private readonly groups: readonly (readonly number[])[],
  ) {}

  /** Nothing if too little would be saved. The models must have taken in two whole Jacobians, of which this is the later. */
  static of(whole: Jacobian, { all }: Models, hasMoved: Uint8Array): Sparsity | undefined {
    const { columns } = whole;
    const most = Math.min((1 - LEAST_SHARE) * columns.length, columns.length - LEAST_SAVING);
    if (whole.hasGaps || columns[0].length !== all.length || most < 1) return undefined;
    const groups: { axes: number[]; isTaken: Uint8Array }[] = [];
    const unknown: number[][] = [];
    for (const [axis, column] of columns.entries()) {
      // A variable that stood still has not shown whether a curved output is linear in it.
      const outputs = [...all.keys()].filter(
        (k) => all[k].isCurved[axis] || (!hasMoved[axis] && !all[k].isLinear && column[k] !== 0),
      );
      let group = groups.find(({ isTaken }) => outputs.every((k) => !isTaken[k]));
      if (!group) groups.push((group = { axes: [], isTaken: new Uint8Array(all.length) }));
      if (groups.length > most) return undefined;
      for (const k of outputs) group.isTaken[k] = 1;
      group.axes.push(axis);
      unknown.push(outputs);
    }
    return new Sparsity(
      whole,
      unknown,
      groups.map(({ axes }) => axes),
    );
  }

  get cost(): number {
    return this.groups.length;
  }

  /** Nothing if a point failed, or an output changed in a way that the pattern does not allow. */
  *jacobianAt(
    center: Evaluation,
    read: Reader,
    wanted: readonly number[],
    context: SearchContext,
  ): Search<Jacobian | undefined> {
    const { groups, unknown } = this;
    const base = read(center);
    const neighbours = yield* context.evaluate(
      groups.map((axes) => {
        const point = center.point.slice();
        for (const axis of axes) point[axis] += wanted[axis];
        return point;
      }),
    );
    const columns = this.whole.columns.map((column) => column.slice());
    const offsets = wanted.slice();
    for (const [place, axes] of groups.entries()) {
      const numbers = read(neighbours[place]);
      if (!base || !numbers) return undefined;
      const rest = numbers.map((number, k) => number - base[k]);
      const allowed = base.map((number) => 1e3 * Number.EPSILON * Math.abs(number));
      for (const axis of axes) {
        const offset = (offsets[axis] = neighbours[place].point[axis] - center.point[axis]);
        for (const k of offset === 0 ? [] : unknown[axis]) columns[axis][k] = 0;
        columns[axis].forEach((slope, k) => {
          rest[k] -= slope * offset;
          allowed[k] += TOLERANCE * Math.abs(slope * offset);
        });
      }
      for (const axis of axes.filter((each) => offsets[each] !== 0))
        for (const k of unknown[axis]) [columns[axis][k], rest[k]] = [rest[k] / offsets[axis], 0];
      if (rest.some((miss, k) => !(Math.abs(miss) <= allowed[k]))) return undefined;
    }
    return { columns, offsets, hasGaps: false };
  }
}
