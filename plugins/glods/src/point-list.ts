import type { Point, Sample } from '@globalts/core';
import { BallIndex, type Ball } from './ball-index';

const BOX_WIDTH = 2;
/** The run takes minima that are closer than this for one. */
export const FINEST_RESOLUTION = 1e-3;

/** What a point hands on to the poll point that beats it. */
export interface Course {
  step: number;
  /** A search with longer steps would leap over the basins that it was begun for. */
  readonly longestStep: number;
  /** The axis direction with which the next poll begins. */
  direction: number;
  /** A fading sum of the moves that led here. */
  heading: Point | undefined;
  /** The shortest step so far at which a whole poll was strictly higher than its centre. */
  enclosure: number;
  /** The change of slope that a failed poll saw while its step was still coarse. */
  coarseBend: number;
}

export interface Entry extends Ball, Course {
  /** Whether a poll around this point has failed. */
  hasFailed: boolean;
  /** Where the last failed poll suggests that the minimum lies. */
  vertex: Point | undefined;
}

export function newCourse(step: number, longestStep: number): Course {
  return {
    step: Math.min(step, longestStep),
    longestStep,
    direction: 0,
    heading: undefined,
    enclosure: Infinity,
    coarseBend: 0,
  };
}

export function entryAt({ point, value }: Sample, radius: number, course: Course): Entry {
  return {
    point,
    value,
    radius,
    step: Math.min(course.step, course.longestStep),
    longestStep: course.longestStep,
    direction: course.direction,
    heading: course.heading,
    enclosure: course.enclosure,
    coarseBend: course.coarseBend,
    hasFailed: false,
    vertex: undefined,
  };
}

/** A poll point that was added as active, added as inactive, or dropped. */
export type Outcome = 'success' | 'merging' | 'failure';

/** The list of GLODS, with the merging of Algorithm 2. */
export class PointList {
  /** The active points that have not converged. */
  readonly open = new Set<Entry>();
  /** Not in the thesis: a cap on every radius, and on the steps of searches that begin under it. */
  resolution = BOX_WIDTH;
  private readonly openBalls = new BallIndex<Entry>();
  private readonly allBalls = new BallIndex<Entry>();

  constructor(
    private readonly initialStep: number,
    private readonly initialRadius: number,
  ) {}

  /** Adds a point of the search step. Returns whether it is active. */
  addSample(sample: Sample): boolean {
    if (sample.value === Infinity) return false;
    const isActive = !this.allBalls.dominates(sample, this.resolution);
    if (!this.deactivateAround(sample) && !isActive) return false;

    let widest: Entry | undefined;
    for (const beaten of this.allBalls.higher(sample, this.resolution)) {
      if (beaten.step > (widest?.step ?? 0)) widest = beaten;
    }
    const course = newCourse(widest?.step ?? this.initialStep, this.resolution);
    this.insert(sample, widest?.radius ?? this.initialRadius, course, isActive);
    return isActive;
  }

  /** Adds a point polled at `step` from `center`. If it is active it goes on by `course`. */
  addPolled(sample: Sample, center: Entry, step: number, course: () => Course): Outcome {
    const beatsCenter = sample.value < center.value;
    // The centre is always comparable, also if the step is longer than the resolution.
    const hasClosedCenter = beatsCenter && this.close(center);
    const hasClosedOthers = this.deactivateAround(sample);

    if (beatsCenter && !this.allBalls.dominates(sample, this.resolution)) {
      const next = course();
      this.insert(sample, next.step, next, true);
      return 'success';
    }
    if (!hasClosedCenter && !hasClosedOthers) return 'failure';
    this.insert(sample, step, newCourse(step, this.resolution), false);
    return 'merging';
  }

  /** Adds the end of a local search, which wards off higher points and is not polled. */
  addFinished(sample: Sample): void {
    this.deactivateAround(sample);
    this.insert(sample, this.initialRadius, newCourse(this.initialStep, this.resolution), false);
  }

  /** Ends the polling from a point, which still wards off higher ones. Returns whether it was open. */
  close(entry: Entry): boolean {
    if (!this.open.delete(entry)) return false;
    this.openBalls.remove(entry);
    entry.heading = entry.vertex = undefined;
    return true;
  }

  /** Halves the resolution, which uncovers the basins that lay in the balls of lower points. */
  refine(): void {
    this.resolution = Math.max(this.resolution / 2, FINEST_RESOLUTION);
  }

  private deactivateAround(sample: Sample): boolean {
    const beaten = this.openBalls.higher(sample, this.resolution);
    for (const entry of beaten) this.close(entry);
    return beaten.length > 0;
  }

  private insert(sample: Sample, radius: number, course: Course, isActive: boolean): void {
    // Radii are rounded up to the first one times a power of two, to keep them few for the index.
    const doublings = Math.ceil(Math.log2(Math.min(radius, this.resolution) / this.initialRadius));
    const entry = entryAt(sample, this.initialRadius * 2 ** doublings, course);
    this.allBalls.add(entry);
    if (!isActive) return;
    this.open.add(entry);
    this.openBalls.add(entry);
  }
}
