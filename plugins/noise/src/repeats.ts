import type { Evaluation, Point, Run } from '@globalts/core';

const meanOf = (numbers: readonly number[]) => {
  const [first] = numbers;
  // Numbers that are all alike must not be changed by rounding: they may lie on a limit.
  return (
    first +
    numbers.reduce((sum, number) => sum + (number === first ? 0 : number - first), 0) /
      numbers.length
  );
};

/** Evaluations of one point. */
export class Repeats {
  readonly successes: Evaluation[] = [];

  constructor(readonly point: Point) {}

  async add(run: Run, count: number): Promise<void> {
    const evaluations = await run.evaluate(Array.from({ length: count }, () => this.point));
    for (const evaluation of evaluations)
      if (Number.isFinite(evaluation.objective)) this.successes.push(evaluation);
  }

  /** Every number is averaged. Nothing if no repeat succeeded. */
  get mean(): Evaluation | undefined {
    const { successes } = this;
    const first = successes.at(0);
    if (!first) return undefined;
    const of = (read: (evaluation: Evaluation) => number) => meanOf(successes.map(read));
    const listOf = (field: 'inequalities' | 'equalities') =>
      first[field].map((_, k) => of((each) => each[field][k]));
    const objective = of((each) => each.objective);
    return {
      ...first,
      objective,
      value: objective,
      inequalities: listOf('inequalities'),
      equalities: listOf('equalities'),
      outputs: Object.fromEntries(
        Object.keys(first.outputs).map((name) => [name, of((each) => each.outputs[name])]),
      ),
    };
  }

  /** NaN without two repeats. */
  get standardError(): number {
    const values = this.successes.map(({ objective }) => objective);
    const mean = meanOf(values);
    const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    return Math.sqrt(squares / (values.length - 1) / values.length);
  }
}
