import { intoUnitBox, type Point } from '../geometry/point';
import type { ConstrainedOutcome, ConstraintScales, Outcome, Penalty } from '../interfaces';
import { messageOf, quote, suggest } from '../messages';
import type { FitTerms } from '../problem/data';
import { goalNamesOf, signOf } from '../problem/goals';
import { levelsOf } from '../problem/limits';
import { countConstraints, type ConstraintCounts, type Problem } from '../problem/problem';
import {
  FAILED,
  hasConstraints,
  sumOfSquares,
  toEvaluation,
  type Evaluation,
  type Reading,
} from './evaluation';
import { faultIn, isPaid } from './outcome';
import { residualReader } from './residuals';
import { changeOfShape, shapeOfOutcome, widthOf, type Shape } from './shape';
import { penalize, tolerancesOf, violationOf } from './violation';

/** An answer that shows the problem to be set up wrongly. It ends the run. */
export class SetupError extends Error {}

/** An answer unlike the first. Only its point fails. */
export class ShapeError extends Error {}

export interface ReaderSetup
  extends Pick<Problem, 'maximize' | 'goal' | 'goals' | 'limits' | 'exported'>, FitTerms {
  /** Every answer has at least these. */
  readonly declared: ConstraintCounts;
  /** Without one, `value` is the objective at infeasible points too. */
  readonly penalty?: Penalty;
  /** Given where it is known already. */
  readonly shape?: Shape;
}

export function readerSetupOf(problem: Problem): ReaderSetup {
  const { maximize, goal, goals, limits, exported, data, loss } = problem;
  return {
    maximize,
    goal,
    goals,
    limits,
    exported,
    data,
    loss,
    declared: countConstraints(problem),
  };
}

/** A `value` beside residuals must be their sum of squares to this share. */
const ROUNDING = 1e-9;

/** Turns outcomes into evaluations: it applies the goal, the limits, the sign and the penalty. */
export class OutcomeReader {
  /** That of the first answer that succeeded. */
  shape: Shape | undefined = undefined;
  private isPlain = false;
  private readonly residualsOf: ReturnType<typeof residualReader>;

  constructor(private readonly setup: ReaderSetup) {
    this.residualsOf = residualReader(setup);
    if (setup.shape) this.learn(setup.shape);
  }

  /** Throws a SetupError or a ShapeError. */
  read(outcome: Outcome, point: Point, scales: ConstraintScales): Reading {
    if (typeof outcome !== 'number') return this.readObject(outcome, point, scales);
    const objective = this.minimised(outcome);
    if (this.isPlain || objective === FAILED) return objective;
    return this.readObject({ value: outcome, inequalities: [], equalities: [] }, point, scales);
  }

  /** The evaluation with its violation and value worked out under these scales. */
  judge(evaluation: Evaluation, scales: ConstraintScales): Evaluation {
    const { objective, equalities } = evaluation;
    if (!hasConstraints(evaluation)) return evaluation;
    // A spared point has only the constraints that are functions.
    const limits = Number.isNaN(objective) ? [] : this.limits;
    const tolerances = tolerancesOf(equalities.length, limits, scales.tolerances);
    const violation = violationOf(evaluation, tolerances, scales.slacks);
    if (violation === Infinity || objective === FAILED)
      return { ...evaluation, violation, value: FAILED, objective: Math.max(objective, FAILED) };
    const value = violation === 0 ? objective : this.penalized(evaluation, scales);
    return { ...evaluation, violation, value };
  }

  private readObject(given: ConstrainedOutcome, point: Point, scales: ConstraintScales): Reading {
    const fault = faultIn(given);
    if (fault !== undefined) throw new SetupError(fault);
    const blank = toEvaluation(FAILED, intoUnitBox(point));
    if (!isPaid(given)) return this.judge({ ...blank, ...given, objective: NaN }, scales);

    const fit = this.fitIn(given);
    const { residuals, plainResiduals = residuals } = fit;
    const outcome =
      this.setup.data && residuals.length > 0 ? { ...given, residuals: plainResiduals } : given;
    const value = residuals.length > 0 ? sumOfSquares(residuals) : outcome.value;
    const { goal, goals, limits } = this.termsFor(outcome);
    const numberNamed = (name: string) =>
      name === 'value'
        ? value
        : Object.hasOwn(outcome.outputs ?? {}, name)
          ? outcome.outputs?.[name]
          : undefined;
    const named = levelsOf(limits, (name) => numberNamed(name) ?? NaN);
    const levels = {
      inequalities: outcome.inequalities.concat(named.inequalities),
      equalities: outcome.equalities.concat(named.equalities),
    };

    // An answer that says that it has failed need not make up its other fields.
    const aim = numberNamed(goal);
    const objectives = goals?.map((each) => signOf(each) * (numberNamed(each.name) ?? 0));
    const hasFailed =
      Number.isNaN(outcome.value) ||
      this.minimised(aim ?? value ?? 0) === FAILED ||
      objectives?.every(Number.isFinite) === false;
    if (hasFailed)
      return this.hasAllConstraints(outcome) ? this.judge({ ...blank, ...levels }, scales) : FAILED;

    this.checkShape(outcome, numberNamed);
    const objective = this.minimised(aim ?? NaN);
    if (this.isPlain) return objective;
    // Beside another goal, or under a limit, the value is an output like any other.
    const isOutput =
      goal !== 'value' || goals !== undefined || limits.some(({ name }) => name === 'value');
    const outputs = { ...outcome.outputs, ...(isOutput && value !== undefined && { value }) };
    const whole = {
      ...blank,
      value: objective,
      objective,
      violation: 0,
      ...levels,
      ...fit,
      outputs,
    };
    return this.judge(objectives ? { ...whole, objectives } : whole, scales);
  }

  private fitIn(outcome: ConstrainedOutcome): Pick<Evaluation, 'residuals' | 'plainResiduals'> {
    const fit = this.residualsOf(outcome);
    if (typeof fit !== 'string') return fit;
    const { value, residuals, predicted, outputs = {} } = outcome;
    // It says that it has failed, or says nothing at all.
    const isBlank = (value ?? residuals ?? predicted ?? Object.keys(outputs).at(0)) === undefined;
    if (isBlank || Number.isNaN(value) || value === Infinity) return { residuals: [] };
    throw this.shape ? new ShapeError(fit[0].toLowerCase() + fit.slice(1)) : new SetupError(fit);
  }

  get goals(): Problem['goals'] {
    return this.termsFor(undefined).goals;
  }

  private get limits(): Problem['limits'] {
    return this.termsFor(undefined).limits;
  }

  /** A script's exports hold only for an objective that has outputs. */
  private termsFor(outcome: ConstrainedOutcome | undefined) {
    const { goal = 'value', goals, limits, exported } = this.setup;
    const hasOutputs = this.shape
      ? this.shape.outputs.length > 0
      : !outcome || 'outputs' in outcome;
    return exported && !hasOutputs ? { goal: 'value', limits: [] } : { goal, goals, limits };
  }

  /** A simulator that overflows has not found the maximum, so there either infinity is a failure. */
  private minimised(value: number): number {
    if (this.setup.maximize) return Number.isFinite(value) ? -value : FAILED;
    return value < Infinity ? value : FAILED;
  }

  private hasAllConstraints({ inequalities, equalities }: ConstrainedOutcome): boolean {
    const { shape } = this;
    if (inequalities.length + equalities.length + this.limits.length === 0) return false;
    return (
      !shape ||
      (inequalities.length === shape.inequalities && equalities.length === shape.equalities)
    );
  }

  private checkShape(
    outcome: ConstrainedOutcome,
    numberNamed: (name: string) => number | undefined,
  ) {
    if (this.shape) {
      const terms = this.termsFor(outcome);
      const needed = [...goalNamesOf(terms), ...terms.limits.map(({ name }) => name)];
      const change = changeOfShape(this.shape, outcome, needed);
      if (change !== undefined) throw new ShapeError(change);
    } else {
      const shape = shapeOfOutcome(outcome);
      if (!shape.hasValue && outcome.predicted && this.setup.goal === undefined)
        throw new SetupError(
          'The answer has predictions, but the problem has no data to compare them with.',
        );
      // Such as { error: 'diverged' }, which says nothing about the answers that succeed.
      if (!shape.hasValue && shape.outputs.length === 0)
        throw new ShapeError(
          'its answer has no value, no residuals and no field that is a number.',
        );
      const fault = this.faultInFirst(outcome, shape, (name) => numberNamed(name) === undefined);
      if (fault !== undefined) throw new SetupError(fault);
      this.learn(shape);
    }
    const { value, residuals = [] } = outcome;
    if (value === undefined || residuals.length === 0) return;
    const sum = sumOfSquares(residuals);
    if (Math.abs(value - sum) > ROUNDING * sum) {
      throw new SetupError(
        `The objective returned residuals whose sum of squares is ${sum}, and also the value ${quote(value)}. Leave out one of them, or give the value another name.`,
      );
    }
  }

  private faultInFirst(
    outcome: ConstrainedOutcome,
    shape: Shape,
    isMissing: (name: string) => boolean,
  ): string | undefined {
    const { declared, exported } = this.setup;
    const terms = this.termsFor(outcome);
    const { goal, limits } = terms;
    const { outputs } = shape;
    if (exported?.fault !== undefined && outputs.length > 0) return exported.fault;
    if (shape.inequalities < declared.inequalities || shape.equalities < declared.equalities)
      return `The evaluator must return the constraints with the value, as measure does: ${declared.inequalities} inequalities and ${declared.equalities} equalities. It returned ${shape.inequalities} and ${shape.equalities}.`;
    if (goal === 'value' && isMissing('value'))
      return `The objective must return a number, or an object with value or residuals, unless goal names one of its outputs. Its outputs: ${outputs.join(', ') || 'none'}.`;
    const asked = [
      ...goalNamesOf(terms).map((name) => ['goal', name]),
      ...limits.map(({ name }) => ['constraints', name]),
    ];
    const [option, name] = asked.find(([, name]) => isMissing(name)) ?? [];
    if (!option) return undefined;
    const advice =
      outputs.length > 0
        ? suggest(name, outputs)
        : 'It has no outputs; return an object of numbers by name.';
    return `${option}: the objective returned no number named ${quote(name)}. ${advice}`;
  }

  private learn(shape: Shape): void {
    this.shape = shape;
    this.isPlain = widthOf(shape) === 0 && this.limits.length === 0;
  }

  private penalized(evaluation: Evaluation, { factors }: ConstraintScales): number {
    const { penalty } = this.setup;
    if (!penalty) return evaluation.objective;
    let value: unknown;
    try {
      value = penalize(penalty, evaluation.objective, evaluation, factors);
    } catch (cause) {
      throw new SetupError(`The penalty threw: ${messageOf(cause)}`, { cause });
    }
    if (typeof value !== 'number')
      throw new SetupError(`The penalty must return a number, but returned ${quote(value)}.`);
    return value < Infinity ? value : FAILED;
  }
}

/** Reads a recorded outcome as the run did. An answer that it refused comes with the reason. */
export type RecordReader = (outcome: Outcome) => Evaluation & { readonly reason?: string };

export function recordReader(setup: ReaderSetup, scales: ConstraintScales): RecordReader {
  const reader = new OutcomeReader({ ...setup, penalty: undefined });
  return (outcome) => {
    try {
      return toEvaluation(reader.read(outcome, [], scales), []);
    } catch (error) {
      return { ...toEvaluation(FAILED, []), reason: messageOf(error) };
    }
  };
}
