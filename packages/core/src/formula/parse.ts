// From a formula's text to a tree that holds nothing but arithmetic.
import jsep from 'jsep';
import { InputError } from '../errors';
import { messageOf, quote, suggest } from '../messages';
import type { Choice } from '../problem/levels';
import { arityOf, FUNCTION_NAMES } from './functions';

export type Tree =
  | { readonly constant: Choice }
  | { readonly name: string }
  /** An operator or a function. */
  | { readonly apply: string; readonly operands: readonly Tree[] };

const LONGEST_FORMULA = 2000;
export const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
const SYNONYMS: Partial<Record<string, string>> = {
  '**': '^',
  '&&': 'and',
  '||': 'or',
  '===': '==',
  '!==': '!=',
};
const OPERATORS = ['+', '-', '*', '/', '%', '^', 'and', 'or', ...COMPARISONS];

for (const power of ['^', '**']) jsep.addBinaryOp(power, 11, true);
jsep.addBinaryOp('and', 2);
jsep.addBinaryOp('or', 1);
// The parser forgets brackets, but -a^2 and 1 < a < 2 are read by them.
const bracketed = new WeakSet<object>();
jsep.hooks.add('gobble-token', function (found) {
  if (this.char !== '(') return;
  const group = this.gobbleGroup() as jsep.Expression | false;
  if (!group) return this.throwError('Expected a formula in the brackets');
  bracketed.add((found.node = group));
});

export function faultAt(text: string, offset: number, place: string, fault: string): InputError {
  const where = offset < 0 ? '' : `, at character ${offset + 1}`;
  return new InputError(`${place}: in ${quote(text)}${where}: ${fault}`);
}

/** Where a name first stands as a whole word; or -1. */
export function offsetOf(name: string, text: string): number {
  const words = text.matchAll(/[\p{L}_$][\p{L}\p{N}\p{M}_$]*/gu);
  return [...words].find(([word]) => word === name)?.index ?? -1;
}

export function parse(text: string, place: string): Tree {
  if (text.length > LONGEST_FORMULA)
    throw faultAt(text, -1, place, `a formula has at most ${LONGEST_FORMULA} characters.`);
  const refuse = (fault: string, offset = -1) => faultAt(text, offset, place, fault);
  let root;
  try {
    root = jsep(text.replaceAll('\u2212', '-').replaceAll('\u00a0', ' '));
  } catch (error) {
    const { description = messageOf(error), index = -1 } = error as Record<string, never>;
    const hint = text[index] === '=' ? ' Comparisons are written <=, >=, == and !=.' : '';
    throw refuse(`${description}.${hint}`, index);
  }

  function convert(expression: jsep.Expression): Tree {
    const node = expression as jsep.CoreExpression;
    if (node.type === 'Literal') return { constant: node.value as Choice };
    if (node.type === 'Identifier') return { name: node.name };
    if (node.type === 'BinaryExpression') return convertBinary(node);
    if (node.type === 'CallExpression') return convertCall(node);
    if (node.type === 'UnaryExpression' && node.operator !== '~')
      return { apply: node.operator, operands: [convert(node.argument)] };
    if (node.type === 'Compound' || node.type === 'SequenceExpression')
      throw refuse('expected one formula, with * for a product and a point for decimals.');
    throw refuse(
      'a formula has only numbers, names, operators and functions, and no properties, lists or "?".',
      text.search(/(?<!\d)\.(?!\d)|[[?~]/),
    );
  }

  function convertBinary({ operator: written, left, right }: jsep.BinaryExpression): Tree {
    const operator = SYNONYMS[written] ?? written;
    if (!OPERATORS.includes(operator))
      throw refuse(
        `there is no operator ${written}. Allowed: ${OPERATORS.join(' ')}`,
        text.indexOf(written),
      );
    const inner = bracketed.has(left) ? undefined : (left as jsep.CoreExpression);
    if (operator === '^' && inner?.type === 'UnaryExpression') {
      const argument = { type: 'BinaryExpression', operator, left: inner.argument, right };
      return convert({ ...inner, argument });
    }
    if (inner?.type === 'BinaryExpression' && isOrder(operator) && isOrder(inner.operator)) {
      const last = { apply: operator, operands: [inner.right, right].map(convert) };
      return { apply: 'and', operands: [convert(inner), last] };
    }
    return { apply: operator, operands: [left, right].map(convert) };
  }

  function convertCall({ callee, arguments: operands }: jsep.CallExpression): Tree {
    const target = convert(callee);
    if (!('name' in target)) throw refuse('write * before a bracket that is a factor.');
    const { name } = target;
    const arity = arityOf(name);
    const offset = offsetOf(name, text);
    if (arity === undefined)
      throw refuse(`there is no function ${name}. ${suggest(name, FUNCTION_NAMES)}`, offset);
    if (arity === 'any' ? operands.length === 0 : operands.length !== arity)
      throw refuse(`${name} takes ${arity === 'any' ? 'one or more' : arity} argument(s).`, offset);
    return { apply: name, operands: operands.map(convert) };
  }

  return convert(root);
}

const isOrder = (operator: string) => /^[<>]=?$/.test(operator);
