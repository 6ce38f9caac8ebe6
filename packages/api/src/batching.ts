import { EvaluatorError, type Measure, type Outcome } from '@globalts/core';
import { after, presentPoint, quote, type Batch, type Space } from '@globalts/core/runtime';

/** The default of `parallelism` for an objective that takes batches. */
export const USUAL_BATCH = 8;

/** An evaluator that gathers points, and answers them at a time of its own choosing. */
export interface DeferredEvaluator {
  readonly workers: number;
  readonly evaluate: Measure;
  /** The run can do nothing more until a point is answered. */
  onIdle(): void;
}

interface Waiting {
  readonly x: number[];
  readonly resolve: (outcome: Outcome) => void;
  readonly reject: (error: unknown) => void;
}

/** Gathers the points that a run has in flight into one call. */
export class Batcher implements DeferredEvaluator {
  readonly workers = USUAL_BATCH;
  private waiting: Waiting[] = [];
  /** The points of the call under way. */
  private called: Waiting[] | undefined = undefined;

  constructor(
    private readonly batch: Batch,
    private readonly space: Space,
    private readonly timeoutSeconds: number | undefined,
  ) {}

  readonly evaluate: Measure = (x) => {
    const { waiting } = this;
    // The run stops waiting for a call that takes too long, and the next must not wait for it either.
    const cancel = after(this.timeoutSeconds, () => this.finish(waiting));
    return new Promise<Outcome>((resolve, reject) => waiting.push({ x, resolve, reject })).finally(
      cancel,
    );
  };

  onIdle(): void {
    if (this.called || this.waiting.length === 0) return;
    [this.called, this.waiting] = [this.waiting, []];
    void this.call(this.called);
  }

  private finish(points: readonly Waiting[]): void {
    if (this.called === points) this.called = undefined;
  }

  private async call(points: readonly Waiting[]): Promise<void> {
    try {
      const answers = checkAnswers(
        await this.batch(points.map(({ x }) => presentPoint(x, this.space) as number[])),
        points.length,
      );
      points.forEach(({ resolve }, k) => resolve(answers[k] as Outcome));
    } catch (error) {
      for (const { reject } of points) reject(error);
    }
    this.finish(points);
  }
}

export function checkAnswers<A>(answers: ArrayLike<A>, count: number): ArrayLike<A> {
  const isList = Array.isArray(answers) || ArrayBuffer.isView(answers);
  if (isList && answers.length === count) return answers;
  throw new EvaluatorError(
    `batch was given ${count} point(s), so it must return as many answers; it returned ${isList ? answers.length : quote(answers)}.`,
  );
}
