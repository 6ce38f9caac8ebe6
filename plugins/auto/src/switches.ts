import type { Point, Run, Sample } from '@globalts/core';
import { SHARES } from './tuning';

/** What has come of giving one choice variable one of its options. */
interface Attempt {
  readonly axis: number;
  readonly level: number;
  tries: number;
  /** Where its retuning ended, and how far that was above the best point of the time. */
  end: Sample | undefined;
  gap: number;
}

export interface Switch {
  readonly point: Point;
  /** The number of earlier tries. */
  readonly tries: number;
  readonly record: (end: Sample, bestValue: number, evaluations: number) => void;
}

/** Chooses which option to try next: first each once, and then those that came nearest more often. */
export class Switches {
  private readonly attempts: Attempt[];
  /** Retunings in a row that the cache answered. They cost nothing, and would take every turn. */
  private repeats = 0;

  constructor(private readonly run: Run) {
    const { grid, random } = run;
    this.attempts = grid.choiceAxes
      .flatMap((axis) =>
        Array.from({ length: grid.levels[axis] }, (_, level) => ({
          axis,
          level,
          order: random.uniform(),
        })),
      )
      .sort((a, b) => a.order - b.order)
      .map(({ axis, level }) => ({ axis, level, tries: 0, end: undefined, gap: 0 }));
  }

  get hasUntried(): boolean {
    return this.attempts.some(({ tries }) => tries === 0);
  }

  get share(): number {
    if (this.attempts.length === 0) return 0;
    return this.hasUntried ? SHARES.switch.untried : SHARES.switch.tried / 2 ** this.repeats;
  }

  /** The best point with another option, and with what was learnt of that option's own settings. */
  next(best: Sample): Switch {
    const { grid } = this.run;
    const center = grid.snap(best.point);
    const placeOf = ({ axis, level }: Attempt) =>
      grid.step(grid.step(center, axis, -Infinity), axis, level)[axis];
    const [others, current] = [true, false].map((isOther) =>
      this.attempts.filter((attempt) => (placeOf(attempt) !== center[attempt.axis]) === isOther),
    );
    for (const attempt of current)
      Object.assign(attempt, { tries: Math.max(attempt.tries, 1), end: best, gap: 0 });

    const priorityOf = ({ tries }: Attempt, rank: number) => tries * tries * (rank + 2);
    const ranked = others.toSorted((a, b) => a.gap - b.gap || 0);
    const attempt =
      ranked[
        ranked.reduce(
          (first, each, rank) =>
            priorityOf(each, rank) < priorityOf(ranked[first], first) ? rank : first,
          0,
        )
      ];
    const { axis, end } = attempt;
    const isCurrent = grid.choiceAxes.every(
      (other) => other === axis || grid.snap(end?.point ?? center)[other] === center[other],
    );
    return {
      point: (isCurrent && end && attempt.tries % 2 === 1 ? end.point : center).with(
        axis,
        placeOf(attempt),
      ),
      tries: attempt.tries++,
      record: (reached, bestValue, evaluations) => {
        Object.assign(attempt, { end: reached, gap: reached.value - bestValue });
        this.repeats = evaluations > 0 ? 0 : this.repeats + 1;
      },
    };
  }
}
