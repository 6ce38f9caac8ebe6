import { EvaluatorError, FailedPoint, RunError, type Outcome, messageOf } from '@globalts/core';
import type { Order, Terms, Verdict } from './protocol';
import { pack } from './values';

/** A copy of the problem that evaluates off the main thread, which must stay free to renew locks. */
export interface Station {
  readonly fingerprint: string;
  evaluate(x: number[], terms: Terms): Promise<Outcome>;
  close(): Promise<void>;
}

/** A station for each thread, so that one evaluation can be ended without harm to the others. */
export class Slots {
  readonly fingerprint: string;
  private readonly all: Set<Station>;

  private constructor(
    private readonly idle: Station[],
    private readonly openStation: () => Promise<Station>,
  ) {
    this.fingerprint = idle[0].fingerprint;
    this.all = new Set(idle);
  }

  static async open(count: number, openStation: () => Promise<Station>): Promise<Slots> {
    // A faulty problem is found by the first, before the others start.
    const first = await openStation();
    const others = await Promise.all(Array.from({ length: count - 1 }, openStation));
    return new Slots([first, ...others], openStation);
  }

  /** Resolves to nothing if the signal ended the evaluation. Rejects if the worker cannot go on. */
  async evaluate(order: Order, signal: AbortSignal): Promise<Verdict | undefined> {
    const station = this.idle.pop() ?? (await this.replacement());
    const verdict = signal.aborted ? undefined : await verdictOn(order, station, signal);
    if (verdict) {
      this.idle.push(station);
    } else {
      await station.close();
      this.all.delete(station);
    }
    return verdict;
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((station) => station.close()));
  }

  private async replacement(): Promise<Station> {
    const station = await this.openStation();
    this.all.add(station);
    if (station.fingerprint !== this.fingerprint)
      throw new RunError("The problem's files have changed since the worker started. Restart it.");
    return station;
  }
}

function verdictOn({ x, terms }: Order, station: Station, signal: AbortSignal) {
  return new Promise<Verdict | undefined>((resolve) => {
    signal.addEventListener('abort', () => resolve(undefined));
    station.evaluate(x, terms).then(
      (outcome) => resolve({ outcome: pack(outcome) }),
      (error: unknown) => resolve({ error: kindOf(error), message: messageOf(error) }),
    );
  });
}

function kindOf(error: unknown) {
  if (error instanceof FailedPoint) return 'point';
  return error instanceof EvaluatorError ? 'evaluator' : 'objective';
}
