import { clamp, type Point } from '@globalts/core';
import { GaussianProcess, type Target } from './gaussian-process';
import { Kernel } from './kernel';

/** A normal prior on a logarithm, and the range that it is kept in. */
interface Prior {
  readonly mean: number;
  readonly deviation: number;
  readonly range: readonly [number, number];
}

const FIRST_ROUNDS = 12;

/**
 * The length scales and the noise of one model. Each fit moves them a few steps of Rprop toward
 * their greatest posterior, from where the last one left them.
 */
export class Hyperparameters {
  private readonly priors: Prior[];
  private logs: number[];
  private steps: number[];
  private slopes: number[];
  private hasBeenFitted = false;

  constructor(
    private readonly isChoice: readonly boolean[],
    isNoisy: boolean,
    dimension = isChoice.length,
  ) {
    const length = Math.log(0.8 * Math.sqrt(dimension));
    this.priors = [
      ...isChoice.map((): Prior => ({ mean: length, deviation: 1, range: [-5, 4] })),
      { mean: isNoisy ? -3 : -10, deviation: isNoisy ? 2 : 4, range: [-21, 2] },
    ];
    this.logs = this.priors.map(({ mean }) => mean);
    this.steps = this.logs.map(() => 0.3);
    this.slopes = this.logs.map(() => 0);
  }

  /** As plain data. */
  get state(): number[][] {
    return structuredClone([this.logs, this.steps, this.slopes]);
  }

  set state(state: number[][]) {
    [this.logs, this.steps, this.slopes] = structuredClone(state);
    this.hasBeenFitted = true;
  }

  fit(points: readonly Point[], targets: readonly Target[], rounds: number): GaussianProcess {
    const { priors, logs, steps } = this;
    for (let round = this.hasBeenFitted ? rounds : FIRST_ROUNDS; round > 0; round--) {
      const gradient = this.process(points, targets).gradient();
      const slopes = priors.map(
        ({ mean, deviation }, i) => gradient[i] - (logs[i] - mean) / deviation ** 2,
      );
      slopes.forEach((slope, i) => {
        steps[i] = clamp(steps[i] * (slope * this.slopes[i] < 0 ? 0.5 : 1.3), 0.05, 0.7);
        logs[i] = clamp(logs[i] + steps[i] * (Math.sign(slope) || 0), ...priors[i].range);
      });
      this.slopes = slopes.map((slope) => Math.sign(slope) || 0);
    }
    this.hasBeenFitted = true;
    return this.process(points, targets);
  }

  /** More noise mends correlations that rounding has made singular. */
  private process(points: readonly Point[], targets: readonly Target[]): GaussianProcess {
    const { logs, isChoice } = this;
    const kernel = new Kernel(logs, isChoice);
    for (; ; logs[isChoice.length] += 2) {
      const process = GaussianProcess.of(points, targets, kernel, Math.exp(logs[isChoice.length]));
      if (process) return process;
    }
  }
}

/** Heights are taken as they are, and as logarithms above these shares of the median height. */
const OFFSETS = [3, 0.5, 0.1, 0.02];

/** A few huge values would otherwise set the scale of the whole model. */
export function warpsOf(values: readonly number[]): Target[] {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const unit = sorted[sorted.length >> 1] / 2 - low / 2 || high / 2 - low / 2 || 1;
  const heights = Float64Array.from(values, (value) =>
    Math.min((value / 2 - low / 2) / unit, 1e100),
  );
  const valueAt = (height: number) => low + 2 * unit * height;
  const logarithms = OFFSETS.map((offset) => {
    const warped = heights.map((height) => Math.log(height + offset));
    const logJacobian = -warped.reduce((sum, value) => sum + value, 0);
    return {
      values: warped,
      logJacobian,
      unwarp: (log: number) => valueAt(Math.exp(log) - offset),
    };
  });
  // Heights that crowd at the top are those of a well in a plain.
  const ceiling = 1.3 * Math.max(...heights, 1);
  const depths = heights.map((height) => -Math.log(ceiling - height));
  const well = {
    values: depths,
    logJacobian: depths.reduce((sum, depth) => sum + depth, 0),
    unwarp: (depth: number) => valueAt(ceiling - Math.exp(-depth)),
  };
  return [
    { values: heights, logJacobian: 0, unwarp: valueAt },
    ...logarithms,
    ...(ceiling < 1e3 ? [well] : []),
  ];
}

/** Keeps the sign of each level, and damps those that are far from 0. */
export function dampedLevels(levels: readonly number[]): Target {
  const sizes = levels.map((level) => Math.min(Math.abs(level), 1e100)).sort((a, b) => a - b);
  const unit = sizes[sizes.length >> 1] || 1;
  const damped = (level: number) => Math.asinh(clamp(level / unit, -1e6, 1e6));
  return { values: Float64Array.from(levels, damped), logJacobian: 0 };
}
