import { addScaled, apply, inner, scale, type Matrix } from '@globalts/numerics';
import { Basis } from './basis';
import type { SparseVector } from './sparse-vector';

/** One side of a constraint of a quadratic program. */
export interface Side {
  readonly index: number;
  readonly sign: number;
}

interface Member extends Side {
  /** Its column of the triangular factor. */
  readonly column: Float64Array;
  multiplier: number;
}

/** A normal in the coordinates of the basis. */
interface Entry {
  readonly column: Float64Array;
  /** The part of it that the active normals do not span: its squared length, and as a step. */
  readonly free: number;
  readonly direction: Float64Array;
  readonly isIndependent: boolean;
  readonly isClearlyIndependent: boolean;
}

/** A normal lies in the span of the active ones if no more than this share of it is left. */
const [DEPENDENT, NEARLY_DEPENDENT] = [1e-11, 1e-7];

/** The active constraints of a quadratic program, with factors that take O(n²) to update. */
export class ActiveSet {
  readonly members: Member[] = [];
  /** Rows that are orthonormal under H. The first ones span the active normals. */
  private readonly basis: Basis;

  /** `factor` is H's Cholesky factor, whose inverse is the first basis. */
  constructor(factor: Matrix) {
    this.basis = new Basis(factor);
  }

  entryOf(normal: SparseVector, sign: number): Entry {
    const { basis, members } = this;
    const column = basis.times(normal);
    scale(column, sign);
    let free = 0;
    for (let k = members.length; k < column.length; k++) free += column[k] * column[k];
    const direction = new Float64Array(column.length);
    basis.addRows(direction, 1, column, members.length, column.length);
    const spanned = inner(column, column, members.length);
    const isIndependent = free > DEPENDENT ** 2 * spanned;
    const isClearlyIndependent = free > NEARLY_DEPENDENT ** 2 * spanned;
    return { column, free, direction, isIndependent, isClearlyIndependent };
  }

  /** Uses the entry up. A Householder reflection gathers its free part in one row of the basis. */
  add({ index, sign }: Side, { column, free, direction }: Entry, multiplier: number): void {
    const { basis, members } = this;
    const q = members.length;
    const length = column[q] < 0 ? -Math.sqrt(free) : Math.sqrt(free);
    addScaled(direction, length, basis.rows[q]);
    column[q] += length;
    const weight = 1 / (length * column[q]);
    basis.addToRows(-weight, column, direction, q);
    column.fill(0, q)[q] = -length;
    members.push({ index, sign, column, multiplier });
  }

  /** Givens rotations make the factor triangular again. */
  drop(place: number): void {
    const { basis, members } = this;
    members.splice(place, 1);
    for (let k = place; k < members.length; k++) {
      const { column } = members[k];
      const length = Math.sqrt(column[k] ** 2 + column[k + 1] ** 2);
      const [cosine, sine] = [column[k] / length, -column[k + 1] / length];
      basis.rotate(k, cosine, sine);
      for (let j = k; j < members.length; j++) {
        const other = members[j].column;
        const first = other[k];
        other[k] = cosine * first - sine * other[k + 1];
        other[k + 1] = sine * first + cosine * other[k + 1];
      }
    }
  }

  /** Returns whether there was any. */
  dropWhere(isUnwanted: (member: Member) => boolean): boolean {
    const { members } = this;
    const { length } = members;
    for (let k = length - 1; k >= 0; k--) if (isUnwanted(members[k])) this.drop(k);
    return members.length < length;
  }

  /** Solves R x = b in place. */
  solveUpper(b: Float64Array): Float64Array {
    const { members } = this;
    for (let k = members.length - 1; k >= 0; k--)
      addScaled(b, -(b[k] /= members[k].column[k]), members[k].column, k);
    return b;
  }

  /** The minimum with each member at its bound. It sets their multipliers. */
  minimum(gradient: Float64Array, boundOf: (side: Side) => number): Float64Array {
    const { basis, members } = this;
    const free = apply(basis.rows, gradient, new Float64Array(gradient.length));
    scale(free, -1);
    const held = free.slice();
    members.forEach((member, k) => {
      held[k] = (boundOf(member) - inner(member.column, held, k)) / member.column[k];
    });
    const multipliers = this.solveUpper(free.map((entry, k) => entry - held[k]));
    members.forEach((member, k) => (member.multiplier = multipliers[k]));
    const step = new Float64Array(gradient.length);
    basis.addRows(step, 1, held, 0, step.length);
    return step;
  }
}
