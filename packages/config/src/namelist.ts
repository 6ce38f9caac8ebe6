import { InputError } from '@globalts/core';
import { quote } from '@globalts/core/runtime';
import type { TextFile } from './text-file';

/** `name(first:last:stride) = values`, with repeat counts written out. */
export interface Assignment {
  readonly name: string;
  readonly place: string;
  readonly section: Section | undefined;
  /** A null value, which leaves its element as it is, is ''. */
  readonly values: string[];
}

/** Counted from 1. `last` is Infinity where it was left open. */
export interface Section {
  readonly first: number;
  readonly last: number;
  readonly stride: number;
}

export interface Group {
  readonly name: string;
  readonly place: string;
  readonly assignments: readonly Assignment[];
}

const MOST_VALUES = 10_000;

const BLANKS = /(?:\s|!.*)*/y;
const GROUP_START = /[&$]([a-z]\w*)/iy;
const GROUP_END = /\/(?![\d.])|[&$]end\b|\$(?!\w)/iy;
const TARGET = /([a-z]\w*)\s*(?:\(([^()]*)\)\s*)?=/iy;
/** A title may hold an equals sign too, but does not begin as an assignment does. */
const STRAY_SETTING = /^[,/\s]*[a-z]\w*\s*(\([^()=]*\)\s*)?=|^[^#].*[&$][a-z]\w*\s.*=/i;
const COMMA = /,/y;
/** A slash before a digit stays in the value, so that 1/3 is refused instead of read as 1. */
const VALUE = /(?:(\d+)\*|(?=[^\s,/!&$=]))((?:[^\s,/!&$=]|\/(?=[\d.]))*)/y;
const REST_OF_LINE = /[^\n!]+/y;

/** Reads the groups of a Fortran namelist file. What their names mean is up to the caller. */
export function readNamelists(file: TextFile): Group[] {
  const scanner = new Scanner(file);
  const groups: Group[] = [];
  while (!scanner.isAtEnd) {
    const { place } = scanner;
    const start = scanner.take(GROUP_START);
    if (start) {
      groups.push({ name: start[1], place, assignments: readGroup(scanner, start[0], place) });
      continue;
    }
    // Fortran skips what stands between groups. That suits a title, but would lose a setting.
    const remark = scanner.takeLine();
    if (STRAY_SETTING.test(remark)) {
      throw new InputError(
        `${place}: ${quote(remark)} is outside any group; put it between "&NAME" and "/".`,
      );
    }
  }
  return groups;
}

function readGroup(scanner: Scanner, opening: string, openingPlace: string): Assignment[] {
  const assignments: Assignment[] = [];
  while (!scanner.take(GROUP_END)) {
    if (scanner.take(COMMA)) continue;
    if (scanner.isAtEnd || scanner.sees(GROUP_START)) {
      throw new InputError(`${openingPlace}: ${opening} is never closed; end it with "/".`);
    }
    const { place } = scanner;
    const target = scanner.take(TARGET);
    if (!target) {
      throw new InputError(`${place}: expected name=value; received ${quote(scanner.takeLine())}.`);
    }
    const name = target[1];
    const subscript = target.at(2);
    const section = subscript === undefined ? undefined : readSection(subscript, place);
    assignments.push({ name, place, section, values: readValues(scanner, `${place}: ${name}`) });
  }
  return assignments;
}

function readSection(subscript: string, place: string): Section {
  const parts = subscript.split(':').map((part) => part.trim());
  if (
    subscript.trim() === '' ||
    parts.length > 3 ||
    !parts.every((part) => /^(0*[1-9]\d*)?$/.test(part))
  ) {
    throw new InputError(
      `${place}: expected a subscript counted from 1, such as (2) or (1:4); received ${quote(`(${subscript})`)}.`,
    );
  }
  // As most compilers allow, values after a single subscript fill the elements that follow it.
  const [first = 1, last = Infinity, stride = 1] = parts.map((part) => Number(part) || undefined);
  return { first, last, stride };
}

function readValues(scanner: Scanner, subject: string): string[] {
  const values: string[] = [];
  while (!scanner.sees(TARGET)) {
    const value = scanner.take(VALUE);
    if (!scanner.take(COMMA) && !value) break;
    const repeats = Number(value?.[1] ?? 1);
    if (repeats === 0 || values.length + repeats > MOST_VALUES) {
      throw new InputError(
        `${subject}: a repeat count must be at least 1, and at most ${MOST_VALUES} values are allowed.`,
      );
    }
    for (let i = 0; i < repeats; i++) values.push(value?.[2] ?? '');
  }
  while (values.at(-1) === '') values.pop();
  return values;
}

/** A position in the file, which never rests on a blank or a comment. */
class Scanner {
  private offset = 0;
  private line = 1;

  constructor(private readonly file: TextFile) {
    this.advance(BLANKS);
  }

  get isAtEnd(): boolean {
    return this.offset === this.file.text.length;
  }

  get place(): string {
    return `${this.file.name}:${this.line}`;
  }

  sees(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    return pattern.exec(this.file.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.advance(pattern);
    this.advance(BLANKS);
    return match;
  }

  takeLine(): string {
    return this.take(REST_OF_LINE)?.[0].trimEnd() ?? '';
  }

  private advance(pattern: RegExp): RegExpExecArray | null {
    const match = this.sees(pattern);
    const passed = match?.[0] ?? '';
    this.offset += passed.length;
    this.line += passed.split('\n').length - 1;
    return match;
  }
}
