import { InputError } from '../errors';
import { quote } from '../messages';
import { isRecord } from './variables';

export type Direction = 'min' | 'max';

/** What the option `goal` may be: one output, several to minimise, or several with their directions. */
export type GoalSpec<Name extends string = string> =
  Name | readonly Name[] | Readonly<Partial<Record<Name, Direction>>>;

export interface Goal {
  readonly name: string;
  readonly direction: Direction;
}

/** What a problem says about its goals. */
export interface GoalTerms {
  /** The output to optimise, in place of `value`. Of several it is the first. */
  readonly goal?: string;
  /** Present if there are two or more. */
  readonly goals?: readonly Goal[];
}

const MOST_GOALS = 10;

/** Nothing for one plain name, whose direction `maximize` gives. */
function readGoals(given: unknown, place: string): readonly Goal[] | undefined {
  if (given === undefined || (typeof given === 'string' && given !== '')) return undefined;
  const entries: [name: unknown, direction: unknown][] = Array.isArray(given)
    ? given.map((name) => [name, 'min'])
    : Object.entries(isRecord(given) ? given : {}).filter(([, way]) => way !== undefined);
  if (entries.length === 0 || entries.some(([name]) => typeof name !== 'string' || name === ''))
    throw new InputError(
      `${place}: expected the name of an output, a list of names, or directions such as { cost: 'min', yield: 'max' }; received ${quote(given)}.`,
    );
  if (entries.length > MOST_GOALS)
    throw new InputError(
      `${place}: at most ${MOST_GOALS} goals are allowed; received ${entries.length}. Turn some into constraints.`,
    );
  return entries.map(([name, direction], k) => {
    if (entries.findIndex(([other]) => other === name) < k)
      throw new InputError(`${place}: ${quote(name)} is named twice.`);
    if (direction !== 'min' && direction !== 'max')
      throw new InputError(
        `${place}: ${quote(name)} must be 'min' or 'max'; received ${quote(direction)}.`,
      );
    return { name: name as string, direction };
  });
}

/** The option `goal` as one source states it. A list of one stays a list until the sources are put together. */
export function readGoal(given: unknown, place: string): GoalTerms {
  const goals = readGoals(given, place);
  return goals ? { goal: goals[0].name, goals } : { goal: given as string | undefined };
}

export function goalNamesOf({ goal, goals }: GoalTerms): string[] {
  return goals?.map(({ name }) => name) ?? [goal ?? 'value'];
}

export const signOf = ({ direction }: Goal) => (direction === 'max' ? -1 : 1);

export function directionsOf(goals: readonly Goal[]): Record<string, Direction> {
  return Object.fromEntries(goals.map(({ name, direction }) => [name, direction]));
}
