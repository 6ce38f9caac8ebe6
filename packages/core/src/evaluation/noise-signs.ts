import { distance, vector, type Point } from '../geometry/point';

/** Pairs of points are close up to the first distance, near from the second to the third, and far beyond. */
const [CLOSE, NEAR, FAR] = [1e-7, 1e-5, 1e-3];
/** A job's first steps are all looked at, and after those one pair in so many. */
const [FIRST_STEPS, STRIDE] = [64, 16];
const LEAST_PAIRS = 3;

/** The differences in value within pairs of points at one kind of distance. */
class Differences {
  ties = 0;
  count = 0;
  logSum = 0;

  get typical(): number {
    return Math.exp(this.logSum / this.count);
  }
}

/**
 * Watches pairs of consecutive evaluations. The values of a function draw together as its points
 * do. Noisy ones stay apart.
 */
export class NoiseSigns {
  private kinds: [close: Differences, near: Differences, far: Differences] | undefined;
  private last: { step: number; point: number[]; value: number } | undefined;

  /** `first` is what the first step is paired with. */
  constructor(private readonly first?: { readonly point: Point; readonly objective: number }) {}

  get hasPairs(): boolean {
    return this.kinds !== undefined && this.kinds[0].count >= LEAST_PAIRS;
  }

  /** Whether the differences are too large for rounding, at values of this size, and do not shrink with the distance. */
  showNoise(size: number): boolean {
    if (!this.kinds) return false;
    const [close, near, far] = this.kinds;
    if (close.count < LEAST_PAIRS || close.ties > close.count / 4) return false;
    const reference = near.count >= LEAST_PAIRS ? near.typical : far.typical / 1e3;
    return close.typical > Math.max(0.2 * reference, 1e-7 * Math.abs(size));
  }

  /** Steps must come in order. */
  observe(step: number, point: Point, value: number): void {
    if (step >= FIRST_STEPS && step % STRIDE > 1) return;
    const { first } = this;
    const last = (this.last ??= { step: NaN, point: vector(point.length), value: 0 });
    if (step === 0 && first) this.add(distance(point, first.point, 'max'), value - first.objective);
    if (step === last.step + 1) this.add(distance(point, last.point, 'max'), value - last.value);
    for (let i = 0; i < point.length; i++) last.point[i] = point[i];
    last.step = step;
    last.value = value;
  }

  /** Hands over what has been seen since the last call. */
  moveTo(total: NoiseSigns): void {
    this.kinds?.forEach(({ ties, count, logSum }, k) => {
      const sum = total.differences()[k];
      sum.ties += ties;
      sum.count += count;
      sum.logSum += logSum;
    });
    this.kinds = undefined;
  }

  private differences() {
    return (this.kinds ??= [new Differences(), new Differences(), new Differences()]);
  }

  private add(gap: number, difference: number): void {
    if (!Number.isFinite(difference) || (gap > CLOSE && gap < NEAR)) return;
    const kind = this.differences()[gap <= CLOSE ? 0 : gap <= FAR ? 1 : 2];
    if (difference !== 0) kind.logSum += Math.log(Math.abs(difference));
    if (difference !== 0) kind.count++;
    else if (gap > 0) kind.ties++;
  }
}
