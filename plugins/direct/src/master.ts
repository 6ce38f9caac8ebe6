import type { Box } from '@globalts/core';
import { Boxes } from './boxes';
import { Column } from './column';
import { lowerRightHull } from './hull';
import { depthOf, Trisection, type BoxRecord, type Division } from './trisection';

/** Of boxes that lie on one line, rounding decides which are on a hull. That is left to the merged one. */
const HULL_SLACK = 1e-9;

export interface MasterSetup {
  readonly subdomains: readonly Box[];
  readonly locallyBiased: boolean;
  /** What it offers: the boxes on its hull, or so many of each size. */
  readonly offer: 'hull' | number;
}

/** What a master is told about one subdomain between two iterations. */
export interface Update {
  readonly subdomain: number;
  /** The depths of the boxes that were selected from its last offer. */
  readonly taken: readonly number[];
  /** It is to hold the parts of these. */
  readonly divisions: readonly Division[];
  /** No later iteration reaches further down a column. */
  readonly columnLimit: number;
  readonly goal: number;
  readonly ceiling: number;
}

/** Holds a share of the boxes, as in section 3.2 of He, Watson and Sosonkina. It may be on a worker. */
export class Master {
  private readonly boxes: Boxes;
  private readonly geometries: Trisection[];
  /** For each subdomain, from the largest boxes to the smallest. */
  private readonly columns: (Column | undefined)[][];

  constructor(private readonly setup: MasterSetup) {
    const { subdomains, locallyBiased } = setup;
    this.boxes = new Boxes(subdomains[0].lower.length);
    this.geometries = subdomains.map((box, k) => new Trisection(k, box, locallyBiased));
    this.columns = subdomains.map(() => []);
  }

  /** Returns an offer for each update, from the smallest boxes to the largest. */
  answer(updates: readonly Update[]): BoxRecord[][] {
    return updates.map((update) => {
      const { subdomain, taken, divisions } = update;
      for (const depth of taken) this.boxes.forget(this.columnAt(subdomain, depth).takeLowest());
      for (const division of divisions) this.file(division);
      return this.offer(update);
    });
  }

  private file(division: Division): void {
    const { subdomain, box, axes, values } = division;
    const geometry = this.geometries[subdomain];
    const parent = this.boxes.addDivision(division);
    for (let part = 0; part < values.length; part++) {
      const depth = depthOf(division, part);
      if (depth >= geometry.finalDepth) break;
      const isMiddle = part === values.length - 1;
      const axis = isMiddle ? 0 : axes[part >> 1];
      const coordinate = isMiddle ? box.center[0] : geometry.coordinateOf(box, axis, part & 1);
      this.columnAt(subdomain, depth).add(
        this.boxes.add(parent, axis, coordinate, depth, values[part]),
      );
    }
    this.boxes.release(parent);
  }

  private offer({ subdomain, columnLimit, goal, ceiling }: Update): BoxRecord[] {
    const { boxes } = this;
    const { offer } = this.setup;
    const columns = this.columns[subdomain].filter((each): each is Column => !!each?.length);
    // The paper trims in every iteration; waiting for twice the length spreads the cost.
    for (const column of columns) if (column.length > 2 * columnLimit) column.limit(columnLimit);
    columns.reverse();
    return offer === 'hull'
      ? lowerRightHull(columns, goal, ceiling, HULL_SLACK).map(({ lowest, size }) =>
          boxes.recordOf(lowest, size),
        )
      : columns.flatMap((column) =>
          column.lowestFew(offer).map((box) => boxes.recordOf(box, column.size)),
        );
  }

  private columnAt(subdomain: number, depth: number): Column {
    const geometry = this.geometries[subdomain];
    return (this.columns[subdomain][geometry.columnAt(depth)] ??= new Column(
      this.boxes,
      geometry.sizeAt(depth),
    ));
  }
}
