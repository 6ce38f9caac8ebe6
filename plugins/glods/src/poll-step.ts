import { Random, type LocalOptimizer, type Run, type Sample } from '@globalts/core';
import { contract, isAtKink, isAtRest, isEnclosed, KINK_REACH, KINK_TRIALS } from './contraction';
import { pollTrials, randomTrials, type Trial } from './directions';
import type { Evaluations, Schedule } from './evaluations';
import { steer } from './heading';
import type { Parameters } from './parameters';
import { FINEST_RESOLUTION, type Entry, type Outcome, type PointList } from './point-list';
import type { Refinement } from './refinement';
import { survey } from './stencil';

const STAY: LocalOptimizer = {
  // eslint-disable-next-line require-yield -- it asks for no point
  *search(start) {
    return start;
  },
};

/** Steps 2 and 3 of Algorithm 3: the poll around one centre, and the update of its step. */
export class PollStep {
  /** Whether some search has been taken to its end. */
  hasFinishedAny = false;
  private readonly schedule: Schedule;

  constructor(
    private readonly run: Run,
    private readonly settings: Parameters,
    private readonly list: PointList,
    private readonly evaluations: Evaluations,
    private readonly refinement: Refinement,
    width: number,
  ) {
    const { pollOrder } = settings;
    this.schedule = { width, ordered: pollOrder ? pollOrder === 'ordered' : run.ordered };
  }

  /** Resolves to `'minimum'` if the centre has converged where no minimum was known. */
  async poll(center: Entry): Promise<Outcome | 'minimum'> {
    const { run, list, settings } = this;
    const { step } = center;
    const { outcome, neighbours } = await this.attempt(center, step, pollTrials(center, run.box));
    if (outcome !== 'failure') return outcome;

    const ground = survey(center, neighbours, run.integerAxes);
    contract(center, ground, settings);
    const refined = ground.isLevel ? undefined : this.refinement.finish(center);
    if (refined) {
      this.hasFinishedAny = true;
      return (await refined) ? 'minimum' : 'failure';
    }
    if (!isAtRest(center, ground, settings)) return 'failure';

    if (isAtKink(center, ground)) {
      const escape = await this.leaveKink(center, KINK_REACH * step);
      if (escape !== 'failure') return escape;
    }
    list.close(center);
    this.hasFinishedAny = true;
    if (run.integerAxes.length > 0) return this.confirmWholeNumbers(center);
    const radius = Math.max(FINEST_RESOLUTION, 2 * center.enclosure);
    return isEnclosed(center, settings) && run.addMinimum(center, radius) ? 'minimum' : 'failure';
  }

  /** Polls may have passed over the next whole numbers. A search tries them, even one that stays put. */
  private async confirmWholeNumbers(center: Entry): Promise<Outcome | 'minimum'> {
    const { run, list } = this;
    const isAllWhole = run.integerAxes.length === run.dimension;
    if (isAllWhole ? center.enclosure === Infinity : !isEnclosed(center, this.settings))
      return 'failure';
    const end = await run.search(STAY, { start: center, box: run.box });
    if (end.value < center.value && !isAllWhole) {
      list.addSample(end);
      return 'failure';
    }
    const radius = Math.max(FINEST_RESOLUTION, isAllWhole ? 0 : 2 * center.enclosure);
    return end.converged && run.addMinimum(end, radius) ? 'minimum' : 'failure';
  }

  /** Offers the trials to the list. `neighbours` are those on the axes, by their direction. */
  private async attempt(center: Entry, step: number, trials: Iterator<Trial, void>) {
    const { polling, expansion, acceleration } = this.settings;
    const { longestStep, heading, enclosure, coarseBend } = center;
    const seen = new Set<Outcome>();
    const neighbours: Sample[] = [];

    await this.evaluations.each(trials, this.schedule, (sample, { direction, isOnCourse }) => {
      if (direction !== undefined) neighbours[direction] = sample;
      const added = this.list.addPolled(sample, center, step, () => ({
        // The thesis allows any step up to the expanded one. Expanding only on a second success in
        // a row along one course spares the poll that would take the expansion back.
        step: isOnCourse ? expansion * step : step,
        longestStep,
        direction: direction ?? center.direction,
        heading: acceleration ? steer(heading, center.point, sample.point) : undefined,
        enclosure,
        coarseBend,
      }));
      seen.add(added);
      return added === 'success' && polling === 'opportunistic';
    });

    const hasMerged = seen.has('merging') || !this.list.open.has(center);
    const outcome: Outcome = seen.has('success') ? 'success' : hasMerged ? 'merging' : 'failure';
    return { outcome, neighbours };
  }

  private async leaveKink(center: Entry, step: number): Promise<Outcome> {
    // A stream of its own, so that speculation does not change what the run draws next.
    const random = new Random(this.run.random.integer(2 ** 31));
    const trials = randomTrials(center.point, step, KINK_TRIALS, this.run.box, random);
    center.heading = undefined;
    return (await this.attempt(center, step, trials)).outcome;
  }
}
