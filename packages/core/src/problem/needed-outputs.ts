// What a problem's goal and limits need of its outputs.
import { InputError } from '../errors';
import { quote, suggest } from '../messages';
import { requireGuarded } from './conditions';
import { goalNamesOf } from './goals';
import { formulasIn, placesIn } from './outputs';
import type { Problem } from './problem';
import { namesOf } from './variables';

/** The numbers that an answer must bring, so that these outputs can be had. */
export function inputsOf(names: readonly string[], problem: Problem): string[] {
  const formulas = formulasIn(problem.outputs);
  const given = [...namesOf(problem), 'pi'];
  const inputs = new Set(names);
  // A set is also gone through as far as it grows meanwhile.
  for (const name of inputs)
    for (const used of formulas.get(name)?.names ?? []) if (!given.includes(used)) inputs.add(used);
  return [...inputs].filter((name) => !formulas.has(name));
}

/** Throws for every mistake that shows without an evaluation. */
export function checkOutputs(problem: Problem): void {
  const { outputs = {}, program, goal, limits } = problem;
  const [formulas, places, variables] = [formulasIn(outputs), placesIn(outputs), namesOf(problem)];
  const names = Object.keys(outputs);
  const twice = names.find((name) => variables.includes(name));
  if (twice !== undefined)
    throw new InputError(`outputs: ${quote(twice)} is a variable; give the output another name.`);
  // A formula of an absent variable is NaN, and would fail every point of the other branches.
  const needed = new Set([...goalNamesOf(problem), ...limits.map(({ name }) => name)]);
  for (const name of needed) {
    const used = formulas.get(name)?.names ?? [];
    requireGuarded(used, problem.variables, `outputs: ${quote(name)}`);
    for (const each of used) needed.add(each);
  }
  if (places.length === 0) return;
  if (!program || program.persistent || program.inequalities + program.equalities > 0)
    throw new InputError(
      `outputs: ${quote(places[0][0])} needs a formula. Only a command that runs once for each point, and has no count of inequalities or equalities, has files to read.`,
    );

  const lists = new Set(places.filter(([, { row }]) => row === 'all').map(([name]) => name));
  for (const [name, formula] of formulas) {
    formula.requireNames([...variables, ...names], 'variable or output');
    if (formula.isList(lists)) lists.add(name);
  }
  if (problem.data && !lists.has('predicted'))
    throw new InputError(
      'outputs: with data there must be a list named "predicted", such as { "column": 2, "row": "all" }.',
    );
  const hasValue = names.includes('value') || lists.has('residuals') || problem.data !== undefined;
  if (goal === undefined && !hasValue)
    throw new InputError(`goal must name the output to optimise. Allowed: ${names.join(', ')}.`);
  const asked = [
    ...goalNamesOf(problem).map((name) => ['goal', name]),
    ...limits.map(({ name }) => ['constraints', name]),
  ];
  for (const [option, name] of asked) {
    if (lists.has(name))
      throw new InputError(
        `${option}: the output ${quote(name)} is a list. Make one number of it, with a formula such as "max(${name})".`,
      );
    if (!names.includes(name) && !(name === 'value' && hasValue))
      throw new InputError(
        `${option}: there is no output ${quote(name)}. ${suggest(name, names)} To read a line like "${name} = 1.5", add ${quote(name)}: {} to outputs.`,
      );
  }
}
