// The dual active-set method of Goldfarb and Idnani. It begins at the minimum on some of the
// constraints and adds the most violated one, so it needs no feasible start, and finds out if there is none.
import { addScaled, identity, solveFactored, type Matrix } from '@globalts/numerics';
import { ActiveSet, type Side } from './active-set';
import { SparseVector } from './sparse-vector';

/** normal · step + level ≤ 0, or = 0. The normal has length 1. */
export interface Plane {
  readonly normal: Float64Array;
  readonly level: number;
  readonly isEquality?: boolean;
}

export interface Limits {
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
}

export interface QpSolution {
  readonly step: Float64Array;
  /** One for each plane. That of an equality may be negative. */
  readonly multipliers: Float64Array;
}

/**
 * Minimises gradient · p + p · H p / 2, given H's Cholesky factor. Each solution begins with the
 * active constraints and the factors of the one before, and the first with those in `guess`.
 * The bounds are the first n constraints, and the planes follow.
 */
export class QuadraticProgram {
  private readonly normals: SparseVector[];
  private readonly isEquality: boolean[];
  private set: ActiveSet | undefined = undefined;

  constructor(
    private readonly factor: Matrix,
    planes: readonly Omit<Plane, 'level'>[],
    private readonly guess: readonly Side[] = [],
  ) {
    this.normals = [
      ...factor.map((_, axis) => new SparseVector([1], axis)),
      ...planes.map(({ normal }) => new SparseVector(normal)),
    ];
    this.isEquality = [
      ...factor.map(() => false),
      ...planes.map(({ isEquality }) => isEquality === true),
    ];
  }

  get active(): readonly Side[] {
    return this.set?.members.map(({ index, sign }) => ({ index, sign })) ?? [];
  }

  /** Nothing if no p is feasible. */
  solve(gradient: Float64Array, levels: ArrayLike<number>, limits: Limits): QpSolution | undefined {
    const n = gradient.length;
    const { lower, upper } = limits;
    /** A side holds while sign · normal · p is at most this. */
    const boundOf = ({ index, sign }: Side) =>
      sign * (index >= n ? -levels[index - n] : sign > 0 ? upper[index] : lower[index]);
    const step = this.firstStep(gradient, boundOf);
    for (let round = 0; round < 10 * n + 4 * levels.length; round++) {
      const worst = this.mostViolated(step, levels, limits);
      if (!worst) break;
      this.set ??= new ActiveSet(this.factor);
      if (!this.enforce(worst, step, this.set)) return undefined;
    }

    const multipliers = new Float64Array(levels.length);
    for (const { index, sign, multiplier } of this.set?.members ?? [])
      if (index >= n) multipliers[index - n] = sign * multiplier;
    for (let i = 0; i < n; i++) step[i] = Math.min(Math.max(step[i], lower[i]), upper[i]);
    return step.every(Number.isFinite) ? { step, multipliers } : undefined;
  }

  /** The minimum on those of the active constraints that hold the step back. */
  private firstStep(gradient: Float64Array, boundOf: (side: Side) => number): Float64Array {
    if (!this.set && this.guess.length === 0)
      return solveFactored(
        this.factor,
        gradient.map((slope) => -slope),
      );
    const set = (this.set ??= this.guessedSet());
    set.dropWhere((member) => !Number.isFinite(boundOf(member)));
    for (;;) {
      const step = set.minimum(gradient, boundOf);
      if (!set.dropWhere(({ index, multiplier }) => multiplier < 0 && !this.isEquality[index]))
        return step;
    }
  }

  private guessedSet(): ActiveSet {
    const set = new ActiveSet(this.factor);
    // Bounds go first, since they fill in least.
    for (const side of this.guess.toSorted((a, b) => a.index - b.index)) {
      const { index, sign } = side;
      if (index >= this.normals.length || (sign < 0 && this.isOneSided(index))) continue;
      const entry = set.entryOf(this.normals[index], sign);
      if (entry.isClearlyIndependent) set.add(side, entry, 0);
    }
    return set;
  }

  private isOneSided(index: number): boolean {
    return index >= this.factor.length && !this.isEquality[index];
  }

  /** Moves the step onto a constraint, and lets go of those that are in the way. False if that is impossible. */
  private enforce(side: Side & { excess: number }, step: Float64Array, set: ActiveSet): boolean {
    const { members } = set;
    for (let [excess, multiplier] = [side.excess, 0]; ;) {
      const entry = set.entryOf(this.normals[side.index], side.sign);
      const fullLength = entry.isIndependent ? excess / entry.free : Infinity;

      // The active multipliers fall at these rates, and the first to reach 0 cuts the step short.
      const rates = set.solveUpper(entry.column.slice(0, members.length));
      let [length, blocker] = [fullLength, -1];
      members.forEach((member, k) => {
        if (rates[k] > 0 && !this.isEquality[member.index] && member.multiplier < length * rates[k])
          [length, blocker] = [member.multiplier / rates[k], k];
      });
      if (!(length < Infinity)) return false;

      if (entry.isIndependent) {
        addScaled(step, -length, entry.direction);
        excess -= length * entry.free;
      }
      members.forEach((member, k) => (member.multiplier -= length * rates[k]));
      multiplier += length;
      if (blocker < 0) {
        set.add(side, entry, multiplier);
        return true;
      }
      set.drop(blocker);
    }
  }

  private mostViolated(step: Float64Array, levels: ArrayLike<number>, { lower, upper }: Limits) {
    const n = step.length;
    const isActive = new Uint8Array(this.normals.length);
    for (const { index } of this.set?.members ?? []) isActive[index] = 1;
    let reach = 0;
    for (const component of step) reach = Math.max(reach, Math.abs(component));
    const worst = { index: -1, sign: 0, excess: 1e-11 * reach + 1e-17 };
    const consider = (index: number, sign: number, excess: number) => {
      if (!(excess > worst.excess)) return;
      worst.index = index;
      worst.sign = sign;
      worst.excess = excess;
    };
    for (let index = n; index < isActive.length; index++) {
      if (isActive[index] || levels[index - n] === -Infinity) continue;
      const amount = levels[index - n] + this.normals[index].dot(step);
      consider(index, 1, amount);
      if (this.isEquality[index]) consider(index, -1, -amount);
    }
    for (let i = 0; i < n; i++) {
      if (isActive[i]) continue;
      consider(i, 1, step[i] - upper[i]);
      consider(i, -1, lower[i] - step[i]);
    }
    return worst.index < 0 ? undefined : worst;
  }
}

export function solveQp(
  factor: Matrix,
  gradient: Float64Array,
  planes: readonly Plane[],
  limits: Limits,
): QpSolution | undefined {
  const levels = planes.map(({ level }) => level);
  return new QuadraticProgram(factor, planes).solve(gradient, levels, limits);
}

/** The point nearest to 0 that meets the planes. */
export function shortestStep(planes: readonly Plane[], limits: Limits): Float64Array | undefined {
  const n = limits.lower.length;
  return solveQp(identity(n), new Float64Array(n), planes, limits)?.step;
}
