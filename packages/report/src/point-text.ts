// A point as the user sees it, in words. An absent variable has no field in it.
import { entriesOf, type Space } from '@globalts/core/runtime';
import { withinRange } from './digits';

/** With more variables, a table of points leaves them out. */
const WIDEST_TABLE = 8;

/** The names of a point's variables; x1, x2 and so on if it has none. */
export const namesIn = (x: object) =>
  Object.keys(x).map((name, i) => (Array.isArray(x) ? `x${i + 1}` : name));

/** Those that are absent at this point too. */
export const allNamesIn = (x: object, space?: Partial<Space>) =>
  space?.variables?.map(({ name }) => name) ?? namesIn(x);

export function tabledNames(x: object, space?: Space): string[] {
  const names = allNamesIn(x, space);
  return names.length > WIDEST_TABLE ? [] : names;
}

/** `names` are those of all the variables. Each has as many digits as matter within its range. */
export function cellsOf(x: object, names: readonly string[], space?: Space): string[] {
  return entriesOf(x, names)
    .slice(0, names.length)
    .map((value, i) => {
      const range = space?.bounds.at(i);
      if (typeof value === 'number') return withinRange(value, range && range[1] - range[0]);
      return value === undefined ? '' : String(value);
    });
}
