import { InputError } from '../errors';
import { intoUnitBox, type Point } from '../geometry/point';
import type { Outcome } from '../interfaces';
import { messageOf, quote } from '../messages';
import type { Domain } from '../problem/domain';
import type { Problem } from '../problem/problem';
import { isPromise } from '../promises';
import { FAILED, toEvaluation, type Evaluation, type Reading } from './evaluation';
import type { KnownPoints } from './known';
import { SetupError, ShapeError, type OutcomeReader } from './reader';
import type { Recorder } from './recorder';
import { EvaluatorError, GivenUp } from './stages/failures';
import type { Source } from './stages/source';

export interface GateSetup {
  readonly problem: Problem;
  readonly domain: Domain;
  readonly source: Source;
  readonly reader: OutcomeReader;
  /** The most evaluations that may be open at once. */
  readonly capacity: () => number;
  readonly known?: KnownPoints;
}

/**
 * The only way from an algorithm to the objective. It unscales and clamps the point, has it
 * evaluated, reads the outcome and records it. It never throws or rejects: what goes wrong is
 * reported to the recorder.
 */
export class Gate {
  private open = 0;
  private readonly waiting: (() => void)[] = [];
  private nextWaiting = 0;

  /** The first answer sets the shape, so until there is one, answers are read in the order asked. */
  private keepsOrder = true;
  private latest: Promise<unknown> | undefined = undefined;
  private endOrder: () => void = () => undefined;
  private readonly orderEnded = new Promise<void>((resolve) => (this.endOrder = resolve));

  /** The known points, until the first answer has shown whether they have its constraints. */
  private unchecked: KnownPoints | undefined;

  constructor(private readonly setup: GateSetup) {
    this.unchecked = setup.known;
  }

  ask(recorder: Recorder, point: Point): Reading | Promise<Reading> {
    const { domain, capacity } = this.setup;
    if (point.length !== domain.dimension) {
      const message = `The optimizer asked for ${quote(point)}, which is not a point with ${domain.dimension} coordinates.`;
      recorder.fail({ message });
      return FAILED;
    }
    if (this.open > 0 && this.open >= capacity()) {
      return new Promise((resolve) => {
        this.waiting.push(() => {
          resolve(recorder.isHalted ? FAILED : this.evaluate(recorder, point));
        });
      });
    }
    return this.evaluate(recorder, point);
  }

  /** From now on no answer waits for an earlier one. */
  readAsTheyArrive(): void {
    this.keepsOrder = false;
    this.endOrder();
  }

  private evaluate(recorder: Recorder, asked: Point): Reading | Promise<Reading> {
    const { domain, source } = this.setup;
    const point = domain.repair ? domain.repair.apply(asked) : asked;
    const x = domain.unscale(point);
    // A numerical breakdown in one search should not cost the user the whole run.
    if (!x) return FAILED;

    const step = recorder.begin(point);
    const known = this.setup.known?.at(x);
    if (known) return this.recall(recorder, step, point, known);
    let outcome;
    try {
      outcome = source(x, recorder, step);
    } catch (error) {
      return this.caught(recorder, step, point, error);
    }
    if (typeof outcome === 'number' || !isPromise(outcome)) {
      if (!this.keepsOrder || this.open === 0) return this.read(recorder, step, point, outcome);
    } else if (!this.keepsOrder) {
      return this.finish(recorder, step, point, outcome);
    }
    return (this.latest = this.finish(recorder, step, point, this.inTurn(outcome)));
  }

  private recall(recorder: Recorder, step: number, point: Point, known: Evaluation): Reading {
    const { objective, violation, inequalities, equalities, residuals, plainResiduals, outputs } =
      known;
    const whole = {
      point: intoUnitBox(point),
      value: objective,
      objective,
      violation,
      inequalities,
      equalities,
      residuals,
      ...(plainResiduals && { plainResiduals }),
      ...(known.objectives && { objectives: known.objectives }),
      outputs,
    };
    const reading = this.setup.reader.judge(whole, recorder.scales);
    recorder.refund?.(step);
    recorder.record(step, point, reading);
    return reading;
  }

  private inTurn(outcome: Outcome | PromiseLike<Outcome>): Promise<Outcome> {
    const turn = Promise.race([this.latest, this.orderEnded]);
    return Promise.resolve(outcome).then((answer) => turn.then(() => answer));
  }

  private async finish(
    recorder: Recorder,
    step: number,
    point: Point,
    pending: PromiseLike<Outcome>,
  ): Promise<Reading> {
    this.open++;
    try {
      return this.read(recorder, step, point, await pending);
    } catch (error) {
      return this.caught(recorder, step, point, error);
    } finally {
      this.open--;
      if (this.keepsOrder && this.setup.reader.shape) this.readAsTheyArrive();
      this.admitWaiting();
    }
  }

  private admitWaiting(): void {
    while (this.nextWaiting < this.waiting.length && this.open < this.setup.capacity()) {
      this.waiting[this.nextWaiting++]();
    }
    if (2 * this.nextWaiting > this.waiting.length) {
      this.waiting.splice(0, this.nextWaiting);
      this.nextWaiting = 0;
    }
  }

  private read(recorder: Recorder, step: number, point: Point, outcome: Outcome): Reading {
    let reading;
    try {
      reading = this.setup.reader.read(outcome, point, recorder.scales);
    } catch (error) {
      return this.caught(recorder, step, point, error);
    }
    recorder.record(step, point, reading);
    if (this.unchecked) this.checkKnown(this.unchecked, recorder, toEvaluation(reading, point));
    return reading;
  }

  private checkKnown(known: KnownPoints, recorder: Recorder, first: Evaluation): void {
    if (!(first.objective < FAILED)) return;
    this.unchecked = undefined;
    const message = known.mismatchWith(first);
    if (message !== undefined) recorder.fail({ message, cause: new InputError(message) });
  }

  private caught(recorder: Recorder, step: number, point: Point, error: unknown): number {
    if (error instanceof GivenUp) recorder.refund?.(step);
    recorder.record(step, point, FAILED);
    if (error instanceof GivenUp) return FAILED;
    const message = messageOf(error);
    if (error instanceof ShapeError) {
      recorder.reject(step, point, message);
    } else if (error instanceof SetupError) {
      const { cause } = error;
      recorder.fail({ message, point: point.slice(), ...(cause !== undefined && { cause }) });
    } else if (error instanceof EvaluatorError) {
      recorder.fail({ message, cause: error.cause });
    } else {
      const { inequalities, equalities } = this.setup.problem.code;
      const hasOthers = inequalities.length + equalities.length > 0;
      const culprit = hasOthers ? 'The objective or a constraint' : 'The objective';
      recorder.fail({
        message: `${culprit} threw: ${message}`,
        point: point.slice(),
        cause: error,
      });
    }
    return FAILED;
  }
}
