import type { Box, Point, Run } from '@globalts/core';
import { z } from 'zod';
import { grid, orthants } from './decomposition';

export const decompositionParameters = z.object({
  granularity: z
    .number()
    .min(2 ** -40)
    .max(1)
    .refine((g) => Number.isInteger(Math.log2(g)), 'expected 1, 0.5, 0.25 or a further half')
    .optional()
    .meta({
      description:
        "The width of the grid's subdomains as a share of the box: 1, 0.5, 0.25 and so on. By default ever finer grids follow each other.",
      aliases: ['g'],
    }),
  depth: z
    .int()
    .min(0)
    .default(2)
    .meta({
      description:
        'Levels of subdomains. With 1 only the grid is searched (HoS); with more, a subdomain is split at each minimum found in it (HeD). 0 sets no limit.',
      aliases: ['h'],
    }),
  minWidth: z
    .number()
    .positive()
    .max(2)
    .default(1e-3)
    .meta({
      description: 'A split leaves out the parts that are thinner, in a box that is 2 wide.',
      aliases: ['mu'],
    }),
});

export interface Subdomain {
  readonly box: Box;
  /** 1 in the grid, 2 for its children, and so on. */
  readonly level: number;
}

/** The subdomains that wait for a worker. Each is made only when it is taken. */
export class WorkQueue {
  private readonly cells: Iterator<Box, void>;
  /** The children of one minimum each. They take turns, since 2ⁿ of them may never run out. */
  private readonly families = new Set<{ boxes: Iterator<Box, void>; level: number }>();
  private taken = 0;

  constructor(
    private readonly run: Pick<Run, 'box' | 'random' | 'log'>,
    private readonly settings: z.output<typeof decompositionParameters>,
  ) {
    this.cells = this.grids();
  }

  /** Cells of the grid and children alternate for as long as there are both. */
  take(): Subdomain | undefined {
    return this.taken++ % 2 === 0
      ? (this.nextCell() ?? this.nextChild())
      : (this.nextChild() ?? this.nextCell());
  }

  /** Queues the children of a subdomain around a minimum in it, unless the branch is too deep. */
  split({ box, level }: Subdomain, minimizer: Point): void {
    const { depth, minWidth } = this.settings;
    if (level === depth) return;
    const boxes = orthants(box, minimizer, minWidth, this.run.random);
    this.families.add({ boxes, level: level + 1 });
  }

  private *grids(): Generator<Box, void> {
    const { run } = this;
    const { granularity } = this.settings;
    let halvings = -Math.log2(granularity ?? 1);
    do {
      run.log(`Searching the grid of granularity ${2 ** -halvings}`);
      yield* grid(run.box, halvings++, run.random);
    } while (granularity === undefined);
  }

  private nextCell(): Subdomain | undefined {
    const { value: box } = this.cells.next();
    return box ? { box, level: 1 } : undefined;
  }

  private nextChild(): Subdomain | undefined {
    for (const family of this.families) {
      this.families.delete(family);
      const { value: box } = family.boxes.next();
      if (!box) continue;
      this.families.add(family);
      return { box, level: family.level };
    }
    return undefined;
  }
}
