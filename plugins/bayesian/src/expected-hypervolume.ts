import { covers, thinned, type Objectives } from '@globalts/core';
import type { TradeOff } from '@globalts/toolkit';
import type { Improvement } from './acquisition';
import type { GaussianProcess, Prediction } from './gaussian-process';

/** The volume that is still to be gained is cut into about this many boxes at most. */
const MOST_BOXES = 400;
const MOST_MEMBERS = 80;
/** A prediction stands for values at these deviations, with the normal weights. */
const NODES = [-4, -3, -2.2, -1.5, -0.9, -0.3, 0.3, 0.9, 1.5, 2.2];
const WEIGHTS = [0.0002, 0.0045, 0.027, 0.083, 0.16, 0.226, 0.226, 0.16, 0.083, 0.03];

/** The ends of its edges, as places in the lists of levels. */
interface Cell {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/**
 * Emmerich's expected gain in hypervolume. The goals' models are independent, so within a box that
 * nothing dominates it is a product with one factor for each goal.
 */
export class ExpectedHypervolume implements Improvement {
  readonly favourite = undefined;
  /** For each goal: −∞, the reference, and the shares of the members. */
  private readonly levels: number[][];
  private cells: Cell[];

  constructor(
    readonly processes: readonly GaussianProcess[],
    private readonly tradeOff: TradeOff,
  ) {
    const { reference, members } = tradeOff;
    this.levels = reference.map((level) => [-Infinity, level]);
    this.cells = [{ lower: reference.map(() => 0), upper: reference.map(() => 1) }];
    // With many goals only the first few fit, so those must be spread over the front.
    const chosen = new Set([...thinned(members, 8), ...thinned(members, MOST_MEMBERS)]);
    for (const { objectives } of chosen) this.exclude(tradeOff.sharesOf(objectives));
  }

  logGain(predictions: readonly Prediction[]): number {
    if (this.tradeOff.members.length === 0)
      return Math.log(this.processes[0].deviationOf(predictions[0]));
    const draws = NODES.map((z) => this.sharesAt(predictions, z));
    const shortfalls = this.levels.map((levels, k) =>
      levels.map((level) => {
        let expected = 0;
        for (let q = 0; q < draws.length && draws[q][k] < level; q++)
          expected += WEIGHTS[q] * (level - draws[q][k]);
        return expected;
      }),
    );
    let gain = 0;
    for (const { lower, upper } of this.cells) {
      let product = 1;
      for (let k = 0; k < lower.length; k++)
        product *= shortfalls[k][upper[k]] - shortfalls[k][lower[k]];
      gain += product;
    }
    // Where no gain is to be expected, the score still leads toward the front.
    return gain > 1e-100 ? Math.log(gain) : -250 - Math.max(...draws[0]);
  }

  accept(predictions: readonly Prediction[]): void {
    this.exclude(this.sharesAt(predictions, 0));
  }

  private sharesAt(predictions: readonly Prediction[], deviations: number): number[] {
    const valueOf = (process: GaussianProcess, k: number) =>
      process.unwarp(predictions[k].mean + deviations * process.deviationOf(predictions[k]));
    return this.tradeOff.sharesOf(this.processes.map(valueOf));
  }

  /** Takes what a point dominates out of the boxes. */
  private exclude(shares: Objectives): void {
    const { levels } = this;
    if (this.cells.length > MOST_BOXES || !covers(shares, this.tradeOff.reference)) return;
    const place = Math.max(...shares.map((share, k) => levels[k].push(share))) - 1;
    this.cells = this.cells.flatMap((cell) => {
      if (shares.some((share, k) => share >= levels[k][cell.upper[k]])) return cell;
      let { lower } = cell;
      return shares.flatMap((share, k) => {
        if (share <= levels[k][lower[k]]) return [];
        const slice = { lower, upper: cell.upper.with(k, place) };
        lower = lower.with(k, place);
        return slice;
      });
    });
  }
}
