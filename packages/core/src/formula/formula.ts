import { quote, suggest } from '../messages';
import { apply, CONSTANTS, reducesLists, toNumber, type Value } from './functions';
import { COMPARISONS, faultAt, offsetOf, parse, type Tree } from './parse';

/** The value of a name; nothing if there is no such name. */
export type Scope = (name: string) => Value | undefined;

/** Arithmetic that a user has typed: in a template, an output or a requirement. */
export class Formula {
  /** Those that it uses, constants too. */
  readonly names: readonly string[];
  private readonly tree: Tree;

  /** Throws an InputError that begins with `place`. */
  constructor(
    readonly text: string,
    private readonly place: string,
  ) {
    this.tree = parse(text, place);
    this.names = [...new Set(namesIn(this.tree))];
  }

  get isCondition(): boolean {
    return 'apply' in this.tree && [...COMPARISONS, 'and', 'or', '!'].includes(this.tree.apply);
  }

  /** Throws an InputError unless all of its names are among these. */
  requireNames(known: readonly string[], kind: string): void {
    const name = this.names.find((each) => !known.includes(each) && !CONSTANTS.has(each));
    if (name === undefined) return;
    const fault = `${quote(name)} is no ${kind}. ${suggest(name, known)}`;
    throw faultAt(this.text, offsetOf(name, this.text), this.place, fault);
  }

  /** Whether it gives a list, if these names stand for lists. */
  isList(lists: ReadonlySet<string>): boolean {
    const test = (tree: Tree): boolean =>
      'apply' in tree
        ? !reducesLists(tree.apply) && tree.operands.some(test)
        : 'name' in tree && lists.has(tree.name);
    return test(this.tree);
  }

  evaluate(scope: Scope): Value {
    return evaluate(this.tree, scope);
  }

  /** For a condition. A comparison with a name that has no value counts neither for it nor against it. */
  holds(scope: Scope): boolean {
    return truthOf(this.tree, scope) !== false;
  }

  /** For a condition: by how much each of its parts is missed. Infinity where that cannot be measured. */
  excesses(scope: Scope): number[] {
    return excessesOf(this.tree, scope);
  }
}

function namesIn(tree: Tree): string[] {
  return 'apply' in tree ? tree.operands.flatMap(namesIn) : 'name' in tree ? [tree.name] : [];
}

function evaluate(tree: Tree, scope: Scope): Value {
  if ('constant' in tree) return tree.constant;
  if ('apply' in tree) {
    const operands = tree.operands.map((operand) => evaluate(operand, scope));
    return apply(tree.apply, operands);
  }
  const value = scope(tree.name);
  return value === undefined ? (CONSTANTS.get(tree.name) ?? NaN) : value;
}

/** Kleene's logic, in which nothing stands for unknown. */
function truthOf(tree: Tree, scope: Scope): boolean | undefined {
  const { apply: operator = '', operands = [] } = 'apply' in tree ? tree : {};
  if (operator !== 'and' && operator !== 'or' && operator !== '!') {
    const values = operands.map((operand) => evaluate(operand, scope));
    const value = 'apply' in tree ? apply(operator, values) : evaluate(tree, scope);
    const isUnknown =
      (Number.isNaN(value) || values.includes(NaN)) &&
      namesIn(tree).some((name) => Number.isNaN(scope(name)));
    return isUnknown ? undefined : Boolean(value);
  }
  const truths = operands.map((operand) => truthOf(operand, scope));
  if (operator === '!') return truths[0] === undefined ? undefined : !truths[0];
  const decisive = operator === 'or';
  return truths.includes(decisive) ? decisive : truths.includes(undefined) ? undefined : !decisive;
}

function excessesOf(tree: Tree, scope: Scope): number[] {
  const { apply: operator = '', operands = [] } = 'apply' in tree ? tree : {};
  const ofOperands = () => operands.map((operand) => excessesOf(operand, scope));
  if (operator === 'and') return ofOperands().flat();
  if (operator === 'or') return [Math.min(...ofOperands().map((each) => Math.max(...each)))];
  const [left, right] = operands.map((operand) => toNumber(evaluate(operand, scope)));
  const gap = left - right;
  if (operator === '==' && !Number.isNaN(gap)) return [gap, -gap];
  if (!/^[<>]/.test(operator) || Number.isNaN(gap)) return [verdictOn(tree, scope)];
  return [operator.startsWith('<') ? gap : -gap];
}

const verdictOn = (tree: Tree, scope: Scope) =>
  truthOf(tree, scope) === false ? Infinity : -Infinity;
