import { RunError, type Minimum, type Progress, type Result } from '@globalts/core';
import { byName } from '@globalts/core/runtime';

/** A point as the user sees it: an object by name if the variables have names. */
export type UserPoint = number[] | Record<string, number>;

/** Puts the variables' names on every point that leaves a run. */
export class Naming {
  constructor(private readonly names: readonly string[] | undefined) {}

  progress({ best, ...progress }: Progress): Progress<UserPoint> {
    return { ...progress, best: best && this.located(best) };
  }

  result(result: Result): Result<UserPoint> {
    const candidates = result.candidates?.map((candidate) => ({
      ...this.located(candidate),
      lower: this.point(candidate.lower),
      upper: this.point(candidate.upper),
    }));
    return {
      ...this.located(result),
      minima: result.minima.map((minimum) => this.located(minimum)),
      ...(candidates && { candidates }),
    };
  }

  error(error: unknown): unknown {
    if (!this.names || !(error instanceof RunError)) return error;
    const { message, cause } = error;
    const [point, result] = [
      error.point as number[] | undefined,
      error.result as Result | undefined,
    ];
    return new RunError(message, {
      cause,
      point: point && this.point(point),
      result: result && this.result(result),
    });
  }

  private located<T extends Minimum>(item: T): Omit<T, 'x'> & { x: UserPoint } {
    return { ...item, x: this.point(item.x) };
  }

  private point(x: number[]): UserPoint {
    return this.names ? byName(x, this.names) : x;
  }
}
