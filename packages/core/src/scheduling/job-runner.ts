import type { ModuleConfig } from '../assembly/module';
import type { Reading } from '../evaluation/evaluation';
import type { Recorder } from '../evaluation/recorder';
import type { Shape } from '../evaluation/shape';
import type { Point } from '../geometry/point';
import type { Job } from './job';
import type { SearchEnd, SearchOrder } from './plans';

/** A search's modules, as configs from which another thread can build them. */
export interface PortableSearch {
  readonly optimizer: ModuleConfig;
  readonly inner: ModuleConfig | undefined;
  readonly order: SearchOrder;
}

/** Runs whole jobs where the objective is, so that single points need not travel. */
export interface JobRunner {
  /** Whether that pays at the moment, for answers of this shape. The result is the same either way. */
  accepts(shape: Shape): boolean;
  evaluate(points: readonly Point[], shape: Shape, recorder: Recorder): Job<Reading[]>;
  search(search: PortableSearch, shape: Shape, recorder: Recorder): Job<SearchEnd>;
  /** Brings the recorders up to date with the jobs that are under way. */
  collect(): void;
  /** Makes those jobs return after their current evaluation. */
  halt(): void;
}
