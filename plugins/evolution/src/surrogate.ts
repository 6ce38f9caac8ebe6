import { byValue, type Point, type Sample } from '@globalts/core';
import { norm, QuadraticFit } from '@globalts/numerics';
import type { Generation } from './generation';

/** Beyond these numbers of variables a fit would cost more time than all the rest. */
const MOST_FOR_FULL = 12;
export const MOST_FOR_SURROGATE = 40;
const CHEAP_TERMS = 60;
const CLIFF = 50;
/** On one fit the evolution takes at most so many generations, and so many typical steps. */
const [MOST_GENERATIONS, REACH] = [10, 1.5];

/**
 * A quadratic that is fitted to the recent samples, and ranks generations that cost no evaluation.
 * How many depends on how well the last fit foresaw the real one, as in Loshchilov's s*ACM-ES.
 */
export class Surrogate {
  private archive: Sample[] = [];
  private samplesSinceFit = 0;
  private model: QuadraticFit | undefined = undefined;
  private allowed = 2;
  private taken = 0;
  /** The numbers of terms in a linear, a diagonal and a full model. */
  private readonly sizes: number[];

  constructor(
    n: number,
    /** If true, an evaluation is worth far more than the time of a fit. */
    private readonly isFrugal: boolean,
  ) {
    this.sizes = [n + 1, 2 * n + 1, ...(n <= MOST_FOR_FULL ? [((n + 1) * (n + 2)) / 2] : [])];
  }

  /** If a new fit is due, it advances the evolution on that, and returns the model's minimum. */
  lookAhead(generation: Generation): Point | undefined {
    const { distribution } = generation;
    const model = (this.model = this.fit(generation));
    if (!model) return undefined;
    const minimum = model.stepDown();
    const aim = minimum && distribution.pointAt(minimum);
    const z = new Float64Array(distribution.mean.length);
    for (this.taken = 0; this.taken < Math.floor(this.allowed);) {
      const { spread } = generation.rank(generation.draw().map((point) => model.at(point)));
      // Differences below the scatter about the model are not the function's.
      if (!(spread > model.scatter)) break;
      generation.select();
      this.taken++;
      if (norm(model.frame(Array.from(distribution.mean), z)) > REACH * Math.sqrt(z.length)) break;
    }
    return aim;
  }

  learn(points: readonly Point[], values: readonly number[]): void {
    const { model, taken } = this;
    const cliff = footOfCliff(values);
    points.forEach((point, k) => {
      if (values[k] < Infinity && values[k] <= cliff)
        this.archive.push({ point: point.slice(), value: values[k] });
    });
    this.samplesSinceFit += points.length;
    // The model knows nothing of cliffs, nor of where points fail.
    if (cliff < Infinity) this.allowed = 0;
    if (!model || cliff < Infinity) return;
    const agreement = rankCorrelation(
      values,
      points.map((point) => model.at(point)),
    );
    // The correlation of a few points is lower by chance.
    const good = 1 - 1.2 / Math.sqrt(points.length);
    if (agreement > good)
      this.allowed = Math.min(Math.max(taken + 1, 1.5 * taken), MOST_GENERATIONS);
    else this.allowed = agreement > good - 0.2 ? taken : taken / 2;
  }

  private fit({ distribution, size: population }: Generation): QuadraticFit | undefined {
    const { sizes } = this;
    const terms = sizes.findLast((size) => 1.2 * size + 1 <= this.archive.length);
    if (terms === undefined) return undefined;
    // A fit takes O(terms³), so a large one waits until many of its samples are new.
    const due =
      terms * Math.min(1, terms / CHEAP_TERMS) * (this.allowed >= 1 && this.isFrugal ? 0.1 : 1);
    if (this.samplesSinceFit < due) return undefined;
    this.samplesSinceFit = 0;
    // Where the fits are poor, more samples average out more of the ripples.
    const kept = (this.allowed < 1 ? 4 : 2) * Math.max(sizes[sizes.length - 1], population);
    this.archive = this.archive.slice(-Math.ceil(kept));
    return QuadraticFit.of(this.archive.toSorted(byValue), terms, distribution.frame());
  }
}

/** The last value before a gap that dwarfs the spread on both sides of it; Infinity if there is none. */
function footOfCliff(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const isFoot = (value: number, k: number) => {
    const next = sorted[k + 1];
    return next === Infinity || next - value > CLIFF * Math.max(value - low, high - next);
  };
  return sorted.find(isFoot) ?? Infinity;
}

/** Spearman's. */
function rankCorrelation(a: readonly number[], b: readonly number[]): number {
  const ranksOf = (list: readonly number[]) => {
    const ranks = new Float64Array(list.length);
    [...list.keys()].sort((i, j) => list[i] - list[j] || 0).forEach((k, rank) => (ranks[k] = rank));
    return ranks;
  };
  const [first, second] = [ranksOf(a), ranksOf(b)];
  const squares = first.reduce((sum, rank, k) => sum + (rank - second[k]) ** 2, 0);
  return 1 - (6 * squares) / (a.length * (a.length ** 2 - 1));
}
