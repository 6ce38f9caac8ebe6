import type { LocalOptimizer, Point, Sample, Search, SearchContext } from '@globalts/core';
import type { z } from 'zod';
import {
  contract,
  isAtKink,
  isAtRest,
  isEnclosed,
  KINK_REACH,
  KINK_TRIALS,
  type PollSettings,
} from './contraction';
import { pollTrials, randomTrials, type Trial } from './directions';
import { steer } from './heading';
import { pollParameters } from './parameters';
import { entryAt, newCourse, type Entry } from './point-list';
import { survey } from './stencil';

/** A poll can only meet points of the last few polls again. */
const REMEMBERED_POLLS = 3;

/**
 * The polls of GLODS from one point to their end, as a search that can travel to a thread. The hint
 * `settings` takes the place of its parameters, and `longestStep` caps its steps.
 */
export class Polls implements LocalOptimizer {
  static readonly description =
    "Steps along the axes, and contracts where none leads down. These are Glods's polls from a single point.";
  static readonly parameters = pollParameters;

  constructor(private readonly settings: z.output<typeof pollParameters>) {}

  *search(start: Sample, context: SearchContext): Search<Sample | undefined> {
    const { box, hints, random, integerAxes } = context;
    const settings = { ...this.settings, ...hints.settings };
    const { step: firstStep = this.settings.initialStep, longestStep = 2 } = hints;
    const recent = new RecentValues(REMEMBERED_POLLS * (2 * start.point.length + 1));
    recent.add(start);
    let center = entryAt(start, 0, newCourse(firstStep, longestStep));
    /** A neighbour from the finest poll that was higher all round. It shows how sharp the minimum is. */
    let rim: Sample | undefined;
    for (;;) {
      const { step } = center;
      const neighbours: Sample[] = [];
      let next = yield* poll(center, step, pollTrials(center, box), neighbours, recent, settings);
      if (!next) {
        const ground = survey(center, neighbours, integerAxes);
        if (ground.isPit) rim = neighbours.find(Boolean);
        contract(center, ground, settings);
        if (!isAtRest(center, ground, settings)) continue;
        center.heading = undefined;
        const count = isAtKink(center, ground) ? KINK_TRIALS : 0;
        const trials = randomTrials(center.point, KINK_REACH * step, count, box, random);
        next = yield* poll(center, KINK_REACH * step, trials, [], recent, settings);
      }
      if (!next) break;
      center = next;
    }
    if (rim) context.report(rim);
    return isEnclosed(center, settings) ? { point: center.point, value: center.value } : undefined;
  }
}

/** Returns the next centre, if there is a lower point. */
function* poll(
  center: Entry,
  step: number,
  trials: Iterable<Trial>,
  neighbours: Sample[],
  recent: RecentValues,
  { polling, expansion, acceleration }: PollSettings,
): Search<Entry | undefined> {
  let next: Entry | undefined;
  for (const { point, direction, isOnCourse } of trials) {
    const sample = recent.at(point) ?? recent.add({ point, value: (yield point) as number });
    if (direction !== undefined) neighbours[direction] = sample;
    if (sample.value >= (next ?? center).value) continue;
    next = entryAt(sample, 0, center);
    next.step = Math.min(isOnCourse ? expansion * step : step, center.longestStep);
    next.direction = direction ?? center.direction;
    next.heading = acceleration ? steer(center.heading, center.point, point) : undefined;
    if (polling === 'opportunistic') break;
  }
  return next;
}

class RecentValues {
  private readonly samples: Sample[] = [];
  private count = 0;

  constructor(private readonly capacity: number) {}

  add(sample: Sample): Sample {
    return (this.samples[this.count++ % this.capacity] = sample);
  }

  at(point: Point): Sample | undefined {
    for (const sample of this.samples) {
      let axis = 0;
      while (axis < point.length && sample.point[axis] === point[axis]) axis++;
      if (axis === point.length) return sample;
    }
    return undefined;
  }
}
