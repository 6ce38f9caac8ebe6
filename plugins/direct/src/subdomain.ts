import type { Point } from '@globalts/core';
import { forecast } from './forecast';
import { lowerRightHull } from './hull';
import type { Update } from './master';
import type { DirectParameters } from './parameters';
import {
  compareBoxes,
  depthOf,
  type BoxRecord,
  type Division,
  type Trisection,
} from './trisection';

/** One DIRECT search: the steps of section 2 in He, Watson and Sosonkina, on a part of the box. */
export class Subdomain {
  /** The smallest box with the lowest value. */
  bestBox: BoxRecord;
  /** The lowest value before the last iteration. */
  previousLowest = Infinity;
  /** The boxes being divided. Smallest first: if a limit cuts the iteration short, the lowest have had their turn. */
  selected: BoxRecord[] = [];
  private highest = -Infinity;
  /** What each master has offered. */
  private offers: readonly (readonly BoxRecord[])[] = [];

  constructor(
    readonly geometry: Trisection,
    private readonly parameters: DirectParameters,
  ) {
    this.bestBox = geometry.root;
  }

  get lowest(): number {
    return this.bestBox.value;
  }

  get isAtRoundOff(): boolean {
    return this.bestBox.depth >= this.geometry.finalDepth;
  }

  /** Takes the value at the centre. */
  begin(value: number): Division {
    const { subdomain, root } = this.geometry;
    return this.notice({ subdomain, box: { ...root, value }, axes: [], values: [value] });
  }

  updateFor(master: number, divisions: readonly Division[], columnLimit: number): Update {
    const { offers, selected } = this;
    const taken =
      offers.length > 1 ? offers[master].filter((box) => selected.includes(box)) : selected;
    return {
      subdomain: this.geometry.subdomain,
      taken: taken.map(({ depth }) => depth),
      divisions,
      columnLimit,
      goal: this.goalBelow(this.lowest),
      ceiling: this.highest,
    };
  }

  /** A box on the whole hull is on that of its master, so the hull of the hulls is the same. */
  select(offers: readonly (readonly BoxRecord[])[]): void {
    this.offers = offers;
    const merged = offers.length > 1 ? offers.flat().sort(compareBoxes) : offers[0];
    this.selected = this.among(merged, this.lowest);
  }

  /** The values of the neighbours of the selected boxes begin at `first`. */
  divide(trials: readonly number[], first: number): Division[] {
    this.previousLowest = this.lowest;
    return this.selected.map((box) => {
      const division = this.geometry.divide(box, trials, first);
      first += 2 * box.longestAxes.length;
      return this.notice(division);
    });
  }

  /** Between `select` and `divide`: the points that the next iterations are likely to need. */
  predict(iterations: number, estimate: (point: Point) => number): Iterable<Point> {
    const { geometry, selected } = this;
    const waiting = this.offers.flat().filter((box) => !selected.includes(box));
    return forecast(waiting, selected, iterations, {
      geometry,
      estimate,
      select: (boxes) =>
        this.among(
          boxes,
          boxes.reduce((lowest, { value }) => Math.min(lowest, value), Infinity),
        ),
    });
  }

  private notice(division: Division): Division {
    const { values } = division;
    for (let part = 0; part < values.length; part++) {
      const value = values[part];
      const { value: lowest, depth } = this.bestBox;
      if (value > this.highest && value < Infinity) this.highest = value;
      if (value < lowest || (value === lowest && depthOf(division, part) > depth))
        this.bestBox = this.geometry.partOf(division, part);
    }
    return division;
  }

  /** The boxes come in the order of `compareBoxes`. */
  private among(boxes: readonly BoxRecord[], lowest: number): BoxRecord[] {
    const firsts = boxes.filter(({ size }, k) => k === 0 || size > boxes[k - 1].size);
    if (this.parameters.selection === 'aggressive') return firsts;
    return lowerRightHull(firsts, this.goalBelow(lowest), this.highest);
  }

  private goalBelow(lowest: number): number {
    return lowest - this.parameters.epsilon * Math.abs(lowest);
  }
}
