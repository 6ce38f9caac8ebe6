import { FailedPoint, InputError, type Choice } from '@globalts/core';
import { Formula, offsetOf, quote, suggest, type Scope } from '@globalts/core/runtime';
import { Format } from './printf';

const PLACEHOLDER =
  /\{\{(?:\s*(?<mark>["'])(?<braces>[{}]+)\k<mark>\s*|(?<content>[^{}\n]{1,2000}))\}\}/g;
const LIKE_A_NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.-]*$/u;

/** A place in a template that is filled in. */
export interface Field {
  readonly text: string;
  readonly place: string;
  readonly names: readonly string[];
  /** Present if it is one variable, and no formula. */
  readonly variable?: string;
  readonly format?: Format;
  readonly valueIn: (scope: Scope) => unknown;
}

const isAbsent = ({ names, valueIn }: Field, scope: Scope) =>
  names.some((name) => Number.isNaN(scope(name))) && Number.isNaN(valueIn(scope));

/** A text with places for variables and formulas. */
export class Template {
  readonly fields: Field[] = [];
  /** What is wrong in double braces, and what was taken for the program's own text. */
  readonly mistakes: InputError[] = [];
  readonly foreign: { text: string; place: string }[] = [];
  private readonly pieces: (string | Field)[] = [];

  /** `decode` turns a part of the text into the user's characters, and `placeAt` names a line. */
  constructor(
    text: string,
    private readonly variables: readonly string[],
    placeAt: (line: number) => string,
    decode = (part: string) => part,
  ) {
    let [from, line] = [0, 1];
    for (const { 0: whole, index, groups } of text.matchAll(PLACEHOLDER)) {
      const { braces, content = '' } = groups as { braces?: string; content?: string };
      const before = text.slice(from, index);
      line += before.split('\n').length - 1;
      this.pieces.push(before, braces ?? this.read(decode(content).trim(), placeAt(line)) ?? whole);
      from = index + whole.length;
    }
    this.pieces.push(text.slice(from));
  }

  /**
   * Each place is filled once. `spell` writes a value that has no format, and `encode` takes every
   * filling. The place of an absent variable stays empty, and a line with only such places is left out.
   */
  fill(scope: Scope, spell: (value: Choice) => string, encode = (text: string) => text): string {
    const textOf = ({ text, place, format, valueIn }: Field) => {
      const value = valueIn(scope) as Choice;
      if (typeof value === 'number' && !Number.isFinite(value))
        throw new FailedPoint(`{{${text}}} in ${place} is ${value}.`);
      return encode(format ? format.write(value) : spell(value));
    };
    const linesInUse = new Set(
      this.fields.filter((field) => !isAbsent(field, scope)).map(({ place }) => place),
    );
    const texts = this.pieces.map((piece) =>
      typeof piece === 'string' ? piece : isAbsent(piece, scope) ? '' : textOf(piece),
    );
    this.pieces.forEach((piece, k) => {
      if (typeof piece === 'string' || linesInUse.has(piece.place)) return;
      texts[k - 1] = texts[k - 1].slice(0, texts[k - 1].lastIndexOf('\n') + 1);
      const end = texts[k + 1].indexOf('\n');
      texts[k + 1] = end < 0 ? '' : texts[k + 1].slice(end + 1);
    });
    return texts.join('');
  }

  /** Whether all its places are those of absent variables. */
  isAbsentIn(scope: Scope): boolean {
    return this.fields.length > 0 && this.fields.every((field) => isAbsent(field, scope));
  }

  private read(text: string, place: string): Field | undefined {
    try {
      const field = this.fieldOf(text, place);
      if (field) this.fields.push(field);
      else this.foreign.push({ text, place });
      return field;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.mistakes.push(error);
      return undefined;
    }
  }

  private fieldOf(text: string, place: string): Field | undefined {
    const { variables } = this;
    const colon = variables.includes(text) ? -1 : text.search(/:[^:"']*$/);
    const body = colon < 0 ? text : text.slice(0, colon).trim();
    const format = colon < 0 ? undefined : Format.parse(text.slice(colon + 1).trim());
    const isOurs =
      variables.includes(body) ||
      variables.some((name) => offsetOf(name, body.replace(/"[^"]*"|'[^']*'/g, '')) >= 0);
    if (colon >= 0 && !format) {
      if (!isOurs) return undefined;
      throw new InputError(
        `${place}: in {{${text}}}, ${quote(text.slice(colon + 1))} is no format. Allowed are those of printf, such as 8.3f, .6e, .10g and 5d.`,
      );
    }
    if (variables.includes(body))
      return {
        text,
        place,
        names: [body],
        variable: body,
        format,
        valueIn: (scope) => scope(body),
      };
    if (LIKE_A_NAME.test(body) && !isOurs && body !== 'pi')
      throw new InputError(`${place}: {{${body}}} is no variable. ${suggest(body, variables)}`);

    let formula: Formula;
    try {
      formula = new Formula(body, place);
    } catch (error) {
      if (isOurs) throw error;
      return undefined;
    }
    // Such as {{0}} in C.
    if (formula.names.length === 0 && !format) return undefined;
    formula.requireNames(variables, 'variable');
    return {
      text,
      place,
      names: formula.names,
      format,
      valueIn: (scope) => formula.evaluate(scope),
    };
  }
}
