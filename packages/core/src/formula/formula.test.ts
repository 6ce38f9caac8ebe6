import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../errors';
import { Formula } from './formula';

const NAMES = { a: 3, b: -2, quantità: 5, metal: 'steel', sag: [1, -4, 2], w: [1, 2, 3] };
const valueOf = (text, names = NAMES) => {
  const formula = new Formula(text, 'here');
  formula.requireNames(Object.keys(names), 'variable');
  return formula.evaluate((name) => new Map(Object.entries(names)).get(name));
};

test.each([
  ['-a^2', -9],
  ['(-a)**2', 9],
  ['2^3^2', 512],
  ['2^-1^2', 0.5],
  ['a - b - 1', 4],
  ['12 / a / 2', 2],
  ['1.5e1 * quantità', 75],
  ['a \u2212 1', 2],
  ['max(abs(sag))', 4],
  ['sum(sag * w) + mean(w)', 1],
  ['min(sag, -9)', -9],
  ['cos(pi)', -1],
  ['if(metal == "steel", 1, 2)', 1],
  ['1 < a < 2', false],
  ['b < 0 <= a < 4', true],
  ['a < 0 or b < 0 and a > 2', true],
  ['0.1 + 0.2 == 0.3', true],
])('%s is %s', (text, value) => expect(valueOf(text)).toBe(value));

test.each([
  ['a +', /here: in "a \+", at character 4/],
  ['a * bb', /character 5: "bb" is no variable. Did you mean "b"/],
  ['2 * sqr(a)', /character 5: there is no function sqr. Did you mean "sqrt"/],
  ['a = 3', /character 3.*==/],
  ['1,5 * a', /a point for decimals/],
  ['a b', /\* for a product/],
  ['sqrt(a, b)', /takes 1 argument/],
  ['a & 1', /no operator &/],
  ['a.constructor', /no properties/],
  ['sag[0]', /no properties/],
  ['this', /only numbers/],
  ['constructor("return 1")', /no function constructor/],
  ['toString', /no variable/],
  ['()', /in the brackets/],
  ['('.repeat(3000), /at most 2000/],
])('%s is refused', (text, message) => expect(() => valueOf(text)).toThrow(message));

test('arithmetic agrees with JavaScript, however it is bracketed', () => {
  const { sum } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b', '2', '0.5', '-a', '1e1'),
      tie('sum').map((text) => `(${text})`),
    ),
    sum: fc
      .tuple(
        tie('term'),
        fc.array(fc.tuple(fc.constantFrom(...'+-*/'), tie('term')), { maxLength: 3 }),
      )
      .map((parts) => parts.flat(2).join(' ')),
  }));
  fc.assert(
    fc.property(
      sum,
      (text) => void expect(valueOf(text)).toBe(new Function('a', 'b', `return ${text}`)(3, -2)),
    ),
  );
});

test('any text gives a value or an InputError', () => {
  const unit = fc.constantFrom(...'ab12+-*/^()[].,<=?:!"\' ', 'max', '__proto__', ' or ');
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      let outcome;
      try {
        outcome = valueOf(text);
      } catch (error) {
        outcome = error instanceof InputError || error;
      }
      expect(['number', 'string', 'boolean']).toContain(typeof outcome);
    }),
    { numRuns: 3000 },
  );
});
