import { InputError } from '../errors';
import { Formula, type Scope } from '../formula/formula';
import { quote } from '../messages';
import { absentIn, requireGuarded } from './conditions';
import type { Problem } from './problem';
import { namesOf, type Space } from './variables';

const MOST_REQUIREMENTS = 1000;

export function readRequires(given: unknown, place: string): string[] | undefined {
  if (given === undefined) return undefined;
  const texts = [given].flat();
  if (texts.length > MOST_REQUIREMENTS || !texts.every((text) => typeof text === 'string'))
    throw new InputError(
      `${place}: expected up to ${MOST_REQUIREMENTS} comparisons as texts, such as ["span * chord <= 12"]; received ${quote(given)}.`,
    );
  texts.forEach((text, k) => {
    if (!new Formula(text, `${place}[${k}]`).isCondition)
      throw new InputError(
        `${place}[${k}]: expected a comparison, such as "span * chord <= 12"; received ${quote(text)}.`,
      );
  });
  return texts.slice();
}

/** The variables by name, for any point. An absent one is NaN. */
export function scopeIn(space: Space): (x: readonly number[]) => Scope {
  const positions = new Map(namesOf(space).map((name, i) => [name, i]));
  return (x) => {
    const absent = absentIn(x, space.variables);
    return (name) => {
      const i = positions.get(name);
      if (i === undefined) return undefined;
      const choices = space.variables?.[i].choices;
      return absent.has(i) ? NaN : choices ? choices[x[i]] : x[i];
    };
  };
}

/** What `requires` asks of a point in the user's units. A comparison of an absent variable holds. */
export class Requirements {
  /** Those of the variables that they name. */
  readonly positions: readonly number[];
  private readonly formulas: readonly Formula[];
  private readonly scopeAt: (x: readonly number[]) => Scope;

  constructor(problem: Space & Pick<Problem, 'requires'>) {
    const names = namesOf(problem);
    this.formulas = (problem.requires ?? []).map((text, k) => new Formula(text, `requires[${k}]`));
    for (const formula of this.formulas) formula.requireNames(names, 'variable');
    this.formulas.forEach(({ names: used }, k) => {
      const conditions = (problem.variables ?? [])
        .filter(({ name }) => used.includes(name))
        .map(({ when }) => JSON.stringify(when));
      // Beside other variables, an absent one could as well mean 0 as that nothing is asked.
      if (new Set(conditions).size > 1) requireGuarded(used, problem.variables, `requires[${k}]`);
    });
    const used = new Set(this.formulas.flatMap((formula) => formula.names));
    this.positions = [...names.keys()].filter((i) => used.has(names[i]));
    this.scopeAt = scopeIn(problem);
  }

  /** The text of the first that the point breaks. */
  brokenAt(x: readonly number[]): string | undefined {
    const scope = this.scopeAt(x);
    return this.formulas.find((formula) => !formula.holds(scope))?.text;
  }

  excessesAt(x: readonly number[]): number[] {
    const scope = this.scopeAt(x);
    return this.formulas.flatMap((formula) => formula.excesses(scope));
  }
}
