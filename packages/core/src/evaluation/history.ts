import { distance, type Point } from '../geometry/point';
import type { History } from '../interfaces';
import type { Evaluation } from './evaluation';

/** A history holds at most this many evaluations, and this many numbers in their lists. */
const MOST_EVALUATIONS = 2 ** 17;
const MOST_NUMBERS = 2 ** 23;
/** A search's share is chosen from at least this many. */
const LEAST_EVALUATIONS = 10_000;

/** The latest evaluations of a run, in the order of their commits. */
export class RecentEvaluations implements History {
  private evaluations: Evaluation[] = [];
  /** Those before it have been dropped. */
  private first = 0;
  private numbers = 0;
  private capacity = LEAST_EVALUATIONS;
  /** Built when a point is first looked up. */
  private byHash: Map<number, Evaluation[]> | undefined = undefined;

  get size(): number {
    return this.evaluations.length - this.first;
  }

  all(): Evaluation[] {
    return this.evaluations.slice(this.first);
  }

  nearest(point: Point, count: number): Evaluation[] {
    const all = this.all();
    const gaps = all.map((evaluation) => distance(evaluation.point, point, 'euclidean'));
    const reach = Float64Array.from(gaps).sort().at(count) ?? Infinity;
    return [...all.keys()]
      .filter((i) => gaps[i] <= reach)
      .sort((i, j) => gaps[i] - gaps[j] || j - i)
      .slice(0, count)
      .map((i) => all[i]);
  }

  at(point: Point): Evaluation | undefined {
    if (!this.byHash) {
      this.byHash = new Map();
      for (const evaluation of this.all()) this.index(evaluation);
    }
    return this.byHash.get(hash(point))?.findLast((known) => isSamePoint(known.point, point));
  }

  growTo(size: number): void {
    this.capacity = Math.min(Math.max(size, this.capacity), MOST_EVALUATIONS);
  }

  /** How many evaluations like this one it could hold. */
  roomFor(evaluation: Evaluation): number {
    return Math.min(this.capacity, Math.ceil(MOST_NUMBERS / numbersIn(evaluation)));
  }

  add(evaluation: Evaluation): void {
    this.evaluations.push(evaluation);
    this.numbers += numbersIn(evaluation);
    this.index(evaluation);
    while (this.size > this.capacity || this.numbers > MOST_NUMBERS) this.dropOldest();
  }

  /** Puts a new judgement of a point in the place of the old. */
  replace(evaluation: Evaluation): void {
    const old = this.at(evaluation.point);
    if (!old) return;
    for (const list of [this.evaluations, this.byHash?.get(hash(old.point)) ?? []])
      list[list.lastIndexOf(old)] = evaluation;
  }

  private index(evaluation: Evaluation): void {
    const key = this.byHash ? hash(evaluation.point) : 0;
    const bucket = this.byHash?.get(key);
    if (bucket) bucket.push(evaluation);
    else this.byHash?.set(key, [evaluation]);
  }

  private dropOldest(): void {
    const oldest = this.evaluations[this.first++];
    this.numbers -= numbersIn(oldest);
    if (this.byHash) {
      const key = hash(oldest.point);
      const bucket = this.byHash.get(key);
      if (bucket?.length === 1) this.byHash.delete(key);
      else bucket?.shift();
    }
    if (this.first > this.size / 4) [this.evaluations, this.first] = [this.all(), 0];
  }
}

function numbersIn({ point, inequalities, equalities, residuals, outputs }: Evaluation): number {
  const lists = point.length + inequalities.length + equalities.length + residuals.length;
  return lists + Object.keys(outputs).length;
}

const isSamePoint = (a: Point, b: Point) => a.every((x, i) => Object.is(x, b[i]));

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

/** Mixes the bits of the coordinates into a small integer. */
function hash(point: Point): number {
  let result = 0;
  for (let i = 0; i < point.length; i++) {
    double[0] = point[i];
    result = Math.imul(result ^ (result >>> 15) ^ words[0], 0x85ebca6b);
    result = Math.imul(result ^ (result >>> 13) ^ words[1], 0xc2b2ae35);
  }
  return result >> 2;
}
