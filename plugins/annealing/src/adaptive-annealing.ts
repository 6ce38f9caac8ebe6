import {
  clamp,
  vector,
  type Box,
  type Point,
  type Random,
  type Sample,
  type Search,
} from '@globalts/core';
import { inward, widths } from './boxes';

/** The step of the differences that measure sensitivity, as a share of the box. */
const SENSITIVITY_STEP = 1e-3;

export interface Schedule {
  /** Trial points in one run, for each variable. */
  readonly runLength: number;
  /** The share of their first values to which all temperatures fall in a run. */
  readonly finalTemperature: number;
}

export interface Landscape {
  readonly box: Box;
  /** A typical difference between values in the box. */
  readonly spread: number;
  /** What to minimise at a point where the objective has the given value. */
  readonly energy: (point: Point, value: number) => number;
}

interface State extends Sample {
  readonly energy: number;
}

/**
 * One run of Ingber's adaptive simulated annealing: a temperature for each variable, steps that are
 * spread over all scales down to that temperature, and reannealing by sensitivity.
 *
 * Runs are many and short here, so they cool geometrically (Ingber's quenching) and reanneal once.
 */
export class AdaptiveAnnealing {
  private current: State;
  private best: State;
  private readonly widths: number[];
  /** The common temperature, and the factor by which each variable is kept hotter. */
  private temperature = 1;
  private readonly warmth: number[];

  constructor(
    start: Sample,
    private readonly landscape: Landscape,
    private readonly random: Random,
  ) {
    this.current = this.best = this.stateAt(start.point, start.value);
    this.widths = widths(landscape.box);
    this.warmth = vector(start.point.length, 1);
  }

  /** Returns the point of lowest energy, with the objective's own value. */
  *run({ runLength, finalTemperature }: Schedule): Search<Sample> {
    const trials = runLength * this.widths.length;
    const cooling = finalTemperature ** (1 / trials);
    for (let trial = 1; trial <= trials; trial++) {
      const point = this.generate();
      const state = this.stateAt(point, (yield point) as number);
      if (this.accepts(state)) this.current = state;
      if (state.energy < this.best.energy) this.best = state;
      this.temperature *= cooling;
      if (trial === trials >> 1) yield* this.reanneal();
    }
    return { point: this.best.point, value: this.best.value };
  }

  /** Moves one or two variables. If all moved, one of many would always take a long, bad step. */
  private generate(): Point {
    const { random } = this;
    const point = this.current.point.slice();
    const first = random.integer(point.length);
    const second = random.integer(point.length);
    this.displace(point, first);
    if (second !== first) this.displace(point, second);
    return point;
  }

  /** A step that leaves the box ends on its face, where a minimum may lie, and the next turns back. */
  private displace(point: number[], axis: number): void {
    const { lower, upper } = this.landscape.box;
    const temperature = Math.min(1, this.temperature * this.warmth[axis]);
    const draw = this.random.between(-1, 1);
    const length = this.widths[axis] * temperature * ((1 + 1 / temperature) ** Math.abs(draw) - 1);
    const from = point[axis];
    const isUpward = from === lower[axis] || (draw > 0 && from < upper[axis]);
    point[axis] = clamp(isUpward ? from + length : from - length, lower[axis], upper[axis]);
  }

  /** Metropolis's rule. Between failed points the walk is free. */
  private accepts({ energy }: State): boolean {
    if (energy <= this.current.energy) return true;
    // Near a minimum a step of length t changes the value by t².
    const tolerated = this.landscape.spread * this.temperature ** 2;
    return this.random.uniform() < Math.exp((this.current.energy - energy) / tolerated);
  }

  /** Returns to the best point, and heats each variable by how little it matters there. */
  private *reanneal(): Search<void> {
    const { best } = this;
    const probes = this.widths.map((width, axis) =>
      inward(best.point, axis, SENSITIVITY_STEP * width, this.landscape.box),
    );
    const sensitivities = ((yield probes) as number[]).map((value) => Math.abs(value - best.value));
    const greatest = Math.max(...sensitivities);
    if (greatest > 0 && greatest < Infinity) {
      sensitivities.forEach((sensitivity, axis) => (this.warmth[axis] = greatest / sensitivity));
    }
    this.current = best;
  }

  private stateAt(point: Point, value: number): State {
    return { point, value, energy: this.landscape.energy(point, value) };
  }
}
