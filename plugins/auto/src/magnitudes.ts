import type { Evaluation, Point, Run } from '@globalts/core';
import { MAGNITUDES } from './tuning';

/**
 * Searches the orders of magnitude of a fit's parameters. A range such as [0, 1], or none at all, says
 * little about a rate that may be 3e-9, and a model is level wherever that is far off.
 */
export class Magnitudes {
  /** The variables that reach down to 0, or nearly, and may act other than linearly. */
  private axes: number[];
  /** Those that have had no effect at a best point. */
  private readonly idle = new Set<number>();
  private turns = 0;

  constructor(private readonly run: Run) {
    const { valueAt, stretchedAxes } = run.units;
    this.axes = [...run.box.lower.keys()].filter((axis) => {
      const [min, middle, max] = [-1, 0, 1].map((x) => valueAt(axis, x));
      const isEven = Math.abs(middle - (min / 2 + max / 2)) < (max - min) / 10;
      const reachesZero = min * max <= 0 || Math.min(min / max, max / min) < MAGNITUDES.nearZero;
      return (
        !run.integerAxes.includes(axis) && (stretchedAxes.includes(axis) || (isEven && reachesZero))
      );
    });
  }

  get isOpen(): boolean {
    const { isFit, evaluations, dimension } = this.run;
    const isDue = this.need === 'lost' || evaluations > MAGNITUDES.usualDelay * dimension;
    return isFit && this.axes.length > 0 && isDue;
  }

  /** Samples are of little use in a range without ends, or where a model is level over most of it. */
  get need(): 'usual' | 'lost' {
    return this.idle.size > 0 || this.run.units.stretchedAxes.length > 0 ? 'lost' : 'usual';
  }

  nextAxis(): number {
    return this.axes[this.turns++ % this.axes.length];
  }

  /** Points along one variable, evenly spaced in its logarithm. None if the residuals are linear in it. */
  async scan(run: Run, best: Evaluation, axis: number): Promise<Evaluation[]> {
    const { units, random } = run;
    const value = units.valueAt(axis, best.point[axis]);
    const at = (each: number): Point => best.point.with(axis, units.coordinateOf(axis, each));
    const [min, max] = [-1, 1].map((x) => units.valueAt(axis, x));
    const isStretched = units.stretchedAxes.includes(axis);
    const size = isStretched
      ? Math.abs(units.valueAt(axis, run.start?.point[axis] ?? 0)) || 1
      : Math.max(-min, max);
    const sign =
      min >= 0
        ? 1
        : max <= 0
          ? -1
          : Math.sign(random.uniform() < MAGNITUDES.sameSign ? value || 1 : -value || -1);

    const course = courseOf(
      best,
      await run.evaluate([0.01, 0.4].map((share) => at(sign * share * size))),
      (each) => units.valueAt(axis, each.point[axis]),
    );
    if (course === 'linear') {
      this.axes = this.axes.filter((other) => other !== axis);
      return [];
    }
    if (course === 'level') this.idle.add(axis);
    const isWide = course === 'level' || random.uniform() < MAGNITUDES.wide;
    const { below, above } = MAGNITUDES.decades[isWide ? 'wide' : 'near'];
    const [low, high] = [-below, isStretched ? above : 0];
    const density = course === 'level' ? MAGNITUDES.perDecade.level : MAGNITUDES.perDecade.curved;
    const affordable = Math.max(
      MAGNITUDES.costShare[this.need] * run.evaluations,
      MAGNITUDES.leastPoints,
    );
    const count = Math.round(Math.min(density * (high - low), affordable));
    const phase = random.uniform();
    return run.evaluate(
      Array.from({ length: count }, (_, k) =>
        at(sign * size * 10 ** (low + ((high - low) * (k + phase)) / count)),
      ),
    );
  }
}

function courseOf(
  center: Evaluation,
  others: readonly Evaluation[],
  valueOf: (each: Evaluation) => number,
) {
  const [first, second] = others.map((each) =>
    each.residuals.map(
      (residual, k) => (residual - center.residuals[k]) / (valueOf(each) - valueOf(center)),
    ),
  );
  if (first.length === 0 || second.length === 0) return 'curved';
  const sizeOf = (list: readonly number[]) =>
    Math.sqrt(list.reduce((sum, each) => sum + each * each, 0));
  if (sizeOf(first) === 0 || sizeOf(second) === 0) return 'level';
  return sizeOf(first.map((slope, k) => slope - second[k])) < 1e-6 * sizeOf(first)
    ? 'linear'
    : 'curved';
}
