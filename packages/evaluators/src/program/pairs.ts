// Names with their numbers, as in `iter = 3, cost = 1.5 +/- 0.1`.
import { quote } from '@globalts/core/runtime';
import { distance } from 'fastest-levenshtein';
import { readValue } from './output';

const MOST_NAMES = 10_000;
const LONGEST_NAME = 81;
/** A colon in a time of day is none. */
const SIGN = /(?<![<>=!:])(?::?=|:(?!(?<=\b\d\d?:)\d))(?![=:])/g;
const NAME = /^[\p{L}_][\p{L}\p{N}\p{M}_.()[\]/ -]*$/u;
const PLAIN_NAME = /^[A-Za-z_][\w.()[\] -]*$/;
/** What a name in the middle of a line comes after. */
const BREAK = /.*(?:[,;|{>*#]|\] |\) {2}| {2}| - |\t)/s;
const WORD = /^\s*((?:[\w.]+\([^()]*\)|[^\s;|])+)(?:\s+([EeDd][+-]?\d+)\b)?(.*)$/s;
const UNCERTAINTY = /^(\+\/?-|±|\(\d+\))/;
/** What follows a number may be a unit or a remark, but not more of the number. */
const MORE_OF_NUMBER = /^([\d.+*/^×·-]|,\d|x ?10)/;

export const BOOKKEEPING = /time|elapsed|second|duration|iter|step|seed|progress/i;

/** The last word on a name. */
export interface Mention {
  /** Absent if it cannot be read. */
  value: number | undefined;
  line: string;
  /** Whether it was ever given with "=": a label like `name: 1.5` counts only where it is asked for. */
  readonly isAssigned: boolean;
  /** Whether it stood alone at the start of a line. Such names come first where there is no goal. */
  readonly isPlain: boolean;
  readonly isInJson: boolean;
}

function readWord(text: string): { word: string; value: number | undefined } {
  const [, first = '', exponent = '', rest = ''] = WORD.exec(text) ?? [];
  const word = first
    .replace(/,["'\p{L}][^()]*$/u, '')
    .replace(/[,}]+$|(?<=\.\d+(?:e[+-]?\d+)?)\.$/i, '')
    .replace(/(?<=\d)(±|\+\/-).*/, '');
  const isCut = word !== first && first.endsWith(',') && !/^\s*\d/.test(rest);
  const following = isCut ? '' : rest.trimStart();
  const isWhole = !MORE_OF_NUMBER.test(following) || UNCERTAINTY.test(following);
  return { word, value: isWhole ? readValue(word + exponent) : undefined };
}

/** What a program has said about each name. The last word counts, also if it is no number. */
export class Mentions extends Map<string, Mention> {
  /** A line that may or may not be about an output that is asked for, as `final cost = 1` is. */
  readonly doubts = new Map<string, string>();
  /** MATLAB prints `cost =`, and the number on a later line. */
  private awaited: { name: string; line: string; isPlain: boolean } | undefined = undefined;

  constructor(private readonly wanted: readonly string[]) {
    super();
  }

  /** Takes a line that is not blank. Returns whether it has a name with a number. */
  read(line: string): boolean {
    const { awaited } = this;
    this.awaited = undefined;
    // If the line is a pair of that name after all, noting it clears the doubt.
    const subject = this.wanted.find((name) => line.startsWith(`${name} `) && this.has(name));
    if (subject !== undefined && /\d/.test(line)) this.doubts.set(subject, line);
    const signs = line.includes('=') || line.includes(':') ? [...line.matchAll(SIGN)] : [];
    if (signs.length === 0) {
      const value = awaited && readValue(line);
      if (awaited && value !== undefined)
        this.note(awaited.name, {
          ...awaited,
          value,
          line: `${awaited.line} ${line}`,
          isAssigned: true,
          isInJson: false,
        });
      return value !== undefined;
    }

    let hasNumber = false;
    signs.forEach(({ 0: sign, index }, k) => {
      const from = k === 0 ? 0 : signs[k - 1].index + signs[k - 1][0].length;
      const before = line.slice(Math.max(from, index - 4 * LONGEST_NAME), index).trim();
      const name = this.nameAtEndOf(before, k > 0, line);
      if (name === undefined) return;
      const text = line
        .slice(index + sign.length, signs.at(k + 1)?.index ?? line.length)
        .slice(0, 400);
      const { word, value } = readWord(text);
      const [isAssigned, isInJson] = [sign !== ':', line.startsWith('{')];
      const isPlain = k === 0 && name === before && PLAIN_NAME.test(name);
      if (word === '' && k === signs.length - 1 && (isAssigned || this.isWanted(name)))
        this.awaited = { name, line, isPlain: false };
      if (value !== undefined || this.has(name) || this.isWanted(name) || word.startsWith('**'))
        this.note(name, { value, line, isAssigned, isPlain, isInJson });
      hasNumber ||= value !== undefined;
    });
    return hasNumber;
  }

  /** Why there is no number of this name; nothing if there is one. */
  faultIn(name: string): string | undefined {
    const mention = this.get(name);
    if (!mention)
      return `the program printed no line like "${name} = 1.5", and no JSON with that field.`;
    return mention.value === undefined
      ? `the program's last word on ${quote(name)} is ${quote(mention.line)}, in which no number can be read.`
      : undefined;
  }

  private isWanted(name: string): boolean {
    return name === 'value' || this.wanted.includes(name);
  }

  private note(name: string, mention: Mention): void {
    const earlier = this.get(name);
    if (!earlier && this.size >= MOST_NAMES && !this.isWanted(name)) return;
    this.doubts.delete(name);
    this.set(name, {
      ...mention,
      isAssigned: mention.isAssigned || earlier?.isAssigned === true,
      isPlain: mention.isPlain || earlier?.isPlain === true,
    });
  }

  /** After an earlier sign, the text begins with that one's number and unit. */
  private nameAtEndOf(text: string, followsSign: boolean, line: string): string | undefined {
    if (this.isWanted(text)) return text;
    const phrase = text
      .replace(BREAK, '')
      .trim()
      .replace(/^["'](.*)["']$/, '$1');
    if (this.isWanted(phrase)) return phrase;
    const followsNumber = followsSign && phrase === text && readWord(text).value !== undefined;
    const ending = this.wanted.find((name) => phrase.endsWith(` ${name}`));
    if (ending !== undefined) {
      const lead = phrase.slice(0, -ending.length);
      if (
        followsNumber ||
        /^[\d\s.:]+$/.test(lead) ||
        (BOOKKEEPING.test(lead) && /\d $/.test(lead))
      )
        return ending;
      if (this.has(ending)) this.doubts.set(ending, line);
    }
    const name = followsNumber ? phrase.slice(phrase.lastIndexOf(' ') + 1) : phrase;
    return name.length <= LONGEST_NAME && NAME.test(name) ? name : undefined;
  }
}

/** Whether one name looks like a slip of the pen for the other. */
export function isMisspelling(a: string, b: string): boolean {
  const [first, second] = [a.toLowerCase(), b.toLowerCase()];
  const letters = (name: string) => name.split('').sort().join('');
  const length = Math.min(a.length, b.length);
  return letters(first) === letters(second) || distance(first, second) <= Math.floor(length / 3);
}
