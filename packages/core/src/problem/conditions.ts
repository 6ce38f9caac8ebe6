// A variable with `when` exists only at some points. In a list of numbers an absent one has a fixed
// value, so two points that differ only in absent variables are the same list.
import { InputError } from '../errors';
import { clamp } from '../geometry/point';
import { messageOf, quote, suggest } from '../messages';
import type { Bounds } from './bounds';
import type { Choice } from './levels';

/** By the names of other variables, the value or the values for which a variable exists. All must hold. */
export type When = Readonly<Record<string, Choice | readonly Choice[]>>;

/** The variable at `position` exists, and has one of these values. A choice is its index. */
export interface Condition {
  readonly position: number;
  readonly among: readonly number[];
}

interface Conditional {
  readonly name: string;
  readonly choices?: readonly Choice[];
  readonly when?: readonly Condition[];
}

/** `readValue` checks a value of another variable, and gives nothing if that is continuous. */
export function readWhen(
  given: unknown,
  names: readonly string[],
  readValue: (value: unknown, position: number) => number | undefined,
  place: string,
): Condition[] {
  const entries =
    typeof given === 'object' && !Array.isArray(given) ? Object.entries(given ?? {}) : [];
  const isListed = entries.length > 0;
  if (!isListed || entries.some(([, values]) => [values].flat().length === 0))
    throw new InputError(
      `${place}: expected a choice or a list of them for another variable, such as { kernel: 'poly' }; received ${isListed ? JSON.stringify(given) : quote(given)}.`,
    );
  return entries.map(([name, values]) => {
    const position = names.indexOf(name);
    if (position < 0)
      throw new InputError(
        `${place}: there is no variable ${quote(name)}. ${suggest(name, names)}`,
      );
    const among = [values].flat().map((value) => {
      try {
        return readValue(value, position);
      } catch (error) {
        throw new InputError(`${place}: ${messageOf(error)}`);
      }
    });
    if (!among.every((value) => value !== undefined))
      throw new InputError(
        `${place}: ${quote(name)} is continuous. Only a variable with choices, values, a step or whole numbers can switch another on.`,
      );
    return { position, among };
  });
}

const orders = new WeakMap<object, readonly number[]>();

/** The positions of the variables with conditions, each after those that it depends on. Throws for a circle. */
export function conditionalAmong(variables: readonly Conditional[], place = 'variables') {
  const known = orders.get(variables);
  if (known) return known;
  const isSettled = variables.map(({ when }) => !when);
  const blockerOf = (i: number) =>
    variables[i].when?.find(({ position }) => !isSettled[position])?.position;
  const order: number[] = [];
  for (const first of variables.keys()) {
    for (const path = [first]; !isSettled[first];) {
      const last = path[path.length - 1];
      const blocker = blockerOf(last);
      if (blocker === undefined) {
        isSettled[last] = true;
        order.push(last);
        path.pop();
      } else if (path.includes(blocker)) {
        const circle = [...path.slice(path.indexOf(blocker)), blocker].map((i) =>
          quote(variables[i].name),
        );
        throw new InputError(`${place}: the conditions form a circle: ${circle.join(' needs ')}.`);
      } else {
        path.push(blocker);
      }
    }
  }
  orders.set(variables, order);
  return order;
}

const NONE: ReadonlySet<number> = new Set();

/** The positions of the variables that do not exist at this point. */
export function absentIn(
  x: readonly unknown[],
  variables?: readonly Conditional[],
): ReadonlySet<number> {
  const order = variables ? conditionalAmong(variables) : [];
  if (order.length === 0) return NONE;
  const absent = new Set<number>();
  const holds = ({ position, among }: Condition) =>
    !absent.has(position) && among.includes(x[position] as number);
  for (const i of order) if (!variables?.[i].when?.every(holds)) absent.add(i);
  return absent;
}

/** Throws if a formula with these names uses a variable that may be absent, but none that decides that. */
export function requireGuarded(
  used: readonly string[],
  variables: readonly Conditional[] = [],
  place: string,
): void {
  const isSwitch = (i: number) =>
    variables.some(
      ({ name, when = [] }) => used.includes(name) && when.some(({ position }) => position === i),
    );
  const bare = variables.find(
    ({ name, when }, i) =>
      used.includes(name) &&
      !isSwitch(i) &&
      when?.every(({ position }) => !used.includes(variables[position].name)),
  );
  const [condition] = bare?.when ?? [];
  if (!bare) return;
  const { name, choices } = variables[condition.position];
  const tests = condition.among.map(
    (value) => `${name} == ${JSON.stringify(choices ? choices[value] : value)}`,
  );
  throw new InputError(
    `${place}: ${quote(bare.name)} does not always exist. Say what stands for it otherwise, as in if(${tests.join(' or ')}, ${bare.name}, 0).`,
  );
}

export const restingValue = ([min, max]: Bounds[number]) =>
  Number.isFinite(min) ? min : clamp(0, min, max);

/** Gives the absent variables their fixed values, in place. */
export function putToRest(
  x: number[],
  { bounds, variables }: { bounds: Bounds; variables?: readonly Conditional[] },
): number[] {
  for (const i of absentIn(x, variables)) x[i] = restingValue(bounds[i]);
  return x;
}
