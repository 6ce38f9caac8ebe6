// What a study is told about one trial: its answer, and the settings that were really used.
import { InputError, type Outcome } from '@globalts/core';
import {
  absentIn,
  deriverFor,
  faultIn,
  isRecord,
  messageOf,
  namesOf,
  putToRest,
  quote,
  readerSetupOf,
  readPoint,
  recordReader,
  suggest,
  toOutcome,
  type Problem,
  type RecordReader,
} from '@globalts/core/runtime';
import { neededNames } from './known';

/** A spreadsheet keeps about so many digits, so a setting this near to the trial's is the same. */
const SAME_SETTING = 1e-8;
/** The reader words this fault for a run that has an objective. */
const FROM_OBJECTIVE = /^\w+: the objective returned no number named (".*?")\..*/s;

export interface Told {
  readonly outcome: Outcome;
  /** Present if it is not the point that was asked for. */
  readonly used?: readonly number[];
}

/** A failure may be told as one NaN, or as one for each output. */
export function isFailure(outcome: Outcome): boolean {
  if (typeof outcome === 'number') return Number.isNaN(outcome);
  const { value = NaN, residuals, predicted, outputs = {} } = outcome;
  return !residuals && !predicted && [value, ...Object.values(outputs)].every(Number.isNaN);
}

export class AnswerChecker {
  private readonly read: RecordReader;

  constructor(private readonly problem: Problem) {
    const declared = { inequalities: 0, equalities: 0 };
    this.read = recordReader({ ...readerSetupOf(problem), declared }, { tolerances: 0 });
  }

  /** The first answers show the shape that all must have. */
  learn(outcome: Outcome, x: readonly number[]): string | undefined {
    try {
      const derive = deriverFor(this.problem);
      return this.read(derive ? toOutcome(derive(outcome, x)) : outcome).reason;
    } catch (error) {
      return messageOf(error);
    }
  }

  /** A field of the answer that is named after a variable is a setting. `x` is the point as far as no setting says otherwise. */
  check(
    { id, x: asked, isOpen }: { id: number; x: readonly number[]; isOpen: boolean },
    x: readonly number[],
    answer: unknown,
    given?: unknown,
  ): Told {
    const { problem } = this;
    const [names, needed] = [namesOf(problem), neededNames(problem)];
    const fields = isRecord(answer) ? Object.entries(answer) : [];
    const isPoint = ([name, value]: [string, unknown]) => name === 'x' && typeof value === 'object';
    const isSetting = (field: [string, unknown]) =>
      names.includes(field[0]) && !needed.includes(field[0]) && !isPoint(field);
    const point = given ?? fields.find(isPoint)?.[1] ?? {};
    const settings = {
      ...Object.fromEntries(fields.filter(isSetting)),
      ...(Array.isArray(point)
        ? Object.fromEntries(point.map((value, i) => [names.at(i) ?? i, value]))
        : point),
    };
    const results = fields.filter((field) => !isSetting(field) && !isPoint(field));
    const outcome = toOutcome(
      results.length < fields.length ? Object.fromEntries(results) : answer,
    );
    const used = this.settingsIn(settings, asked, x, `The setting of trial ${id}`);
    const reason = faultIn(outcome) ?? this.learn(outcome, used);
    if (reason !== undefined)
      throw new InputError(
        `The answer to trial ${id} cannot be used, so the trial stays ${isOpen ? 'open' : 'as it was'}: ${reason.replace(FROM_OBJECTIVE, 'it has no number named $1.')}`,
      );
    return used.every((value, i) => value === asked[i]) ? { outcome } : { outcome, used };
  }

  /** A setting may lie between the steps of its variable, but not outside its bounds. */
  private settingsIn(
    settings: Record<string, unknown>,
    asked: readonly number[],
    x: readonly number[],
    place: string,
  ): number[] {
    const { bounds, variables } = this.problem;
    const names = namesOf(this.problem);
    const unknown = Object.keys(settings).find((name) => !names.includes(name));
    if (unknown !== undefined)
      throw new InputError(
        `${place}: there is no variable ${quote(unknown)}. ${suggest(unknown, names)}`,
      );
    const used = names.map((name, i) => {
      if (!Object.hasOwn(settings, name)) return x[i];
      const [value, choices] = [settings[name], variables?.[i].choices];
      const isSame = (other: number) =>
        typeof value === 'number' && Math.abs(value - other) <= SAME_SETTING * Math.abs(other);
      const same = choices ? undefined : [x[i], asked[i]].find(isSame);
      return (
        same ??
        readPoint(
          { [name]: value },
          { bounds: [bounds[i]], variables: [{ name, choices }] },
          place,
        )[0]
      );
    });
    // A setting may have switched on a variable that the trial did not have.
    const absent = absentIn(used, variables);
    const lacking = [...absentIn(x, variables)].find(
      (i) => !absent.has(i) && !Object.hasOwn(settings, names[i]),
    );
    if (lacking !== undefined)
      throw new InputError(
        `${place}: these settings need a value for ${quote(names[lacking])} too.`,
      );
    return putToRest(used, this.problem);
  }
}
