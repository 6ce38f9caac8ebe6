import { byValue, SpatialIndex, type Box, type Run, type Sample } from '@globalts/core';
import { z } from 'zod';
import { clearance, inward, widths } from './boxes';
import type { Candidate } from './candidates';
import { Settling, type Searchers } from './settling';

export const filterParameters = z.object({
  faceDistance: z
    .number()
    .min(0)
    .default(1e-5)
    .meta({
      description:
        'A candidate nearer than this to a face of its subdomain is doubtful. The whole box is 2 wide.',
      aliases: ['epsilon1'],
    }),
  gradientTolerance: z
    .number()
    .min(0)
    .default(1e-2)
    .meta({
      description: 'A candidate with a steeper difference gradient is doubtful.',
      aliases: ['epsilon2'],
    }),
  mergeDistance: z
    .number()
    .min(1e-12)
    .max(2)
    .default(1e-3)
    .meta({
      description: 'Minima within this distance along every axis count as one.',
      aliases: ['epsilon3'],
    }),
  settle: z
    .boolean()
    .default(true)
    .describe(
      'Whether a local search decides on doubtful candidates. Dropping them, as the paper does, loses minima on cuts, bounds and kinks.',
    ),
});

const DIFFERENCE_STEP = 1e-8;
/** The first step from a doubtful candidate, as a share of its subdomain. */
const SETTLING_STEP = 0.05;

/** Section 4 of the paper: turns candidates into the run's minima. */
export class Filter {
  private readonly minima = new SpatialIndex('max');
  private readonly settling: Settling;

  constructor(
    private readonly run: Run,
    private readonly settings: z.output<typeof filterParameters>,
    searchers: Searchers,
  ) {
    this.settling = new Settling(run, this.minima, settings.mergeDistance, searchers);
  }

  get size(): number {
    return this.minima.size;
  }

  /** The minima so far that lie in the box, lowest first. */
  minimaIn(box: Box): Sample[] {
    const center = box.lower.map((lower, axis) => (lower + box.upper[axis]) / 2);
    return this.minima
      .within(center, Math.max(...widths(box)) / 2 + this.settings.mergeDistance)
      .filter(({ point }) => clearance(point, box) >= 0)
      .sort(byValue);
  }

  /** The paper's criteria are meant for the end of a long annealing. Ours are short, so a search ends them. */
  async prepare(end: Sample, box: Box): Promise<Sample> {
    const { settling } = this;
    if (settling.isKnown(end)) return end;
    return settling.sharpen(end, box, SETTLING_STEP * Math.min(...widths(box)));
  }

  /** Resolves to the minimum that the candidate leads to, if that is a new one. */
  async examine(candidate: Sample & Candidate): Promise<Sample | undefined> {
    const { settling } = this;
    const { faceDistance, gradientTolerance, mergeDistance, settle } = this.settings;
    const { point, box } = candidate;
    // The third criterion costs no evaluation, so it comes first.
    if (settling.isKnown(candidate)) return undefined;
    const isDoubtful =
      clearance(point, box) < faceDistance || (await this.slope(candidate)) > gradientTolerance;
    if (isDoubtful && !settle) return undefined;

    // Saddles, maxima and plateaus pass all three criteria, so no candidate is listed unsearched.
    const step = isDoubtful ? SETTLING_STEP * Math.min(...widths(box)) : 0;
    const resting = await settling.descend(candidate, Math.max(step, mergeDistance));
    const minimum = resting && (await settling.confirm(resting));
    if (!minimum || settling.isKnown(minimum)) return undefined;
    // The run refuses a search that met no feasible point. A later candidate may fare better.
    if (!this.run.addMinimum(minimum, minimum.reach)) return undefined;
    this.minima.add({ point: minimum.point, value: minimum.value });
    return minimum;
  }

  /** The norm of the difference gradient. */
  private async slope({ point, value }: Sample): Promise<number> {
    const { run } = this;
    const probes = point.map((_, axis) => inward(point, axis, DIFFERENCE_STEP, run.box));
    const samples = await run.evaluate(probes, { together: true });
    return Math.hypot(...samples.map((probe) => probe.value - value)) / DIFFERENCE_STEP;
  }
}
