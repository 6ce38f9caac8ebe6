import * as current from 'inversify';
import * as six from 'inversify6';
import { describe, expect, test } from 'vitest';
import { construct } from './injection';
import { Tokens } from './roles';

const parameters = { size: 1 };
const [first, second, line] = [{ search() {} }, { search() {} }, { searchLine() {} }];
const slots = [
  { name: 'first', role: 'LocalOptimizer', instance: first },
  { name: 'second', role: 'LocalOptimizer', instance: second },
  { name: 'line', role: 'LineSearch', instance: line },
];
const build = (moduleClass) => construct(moduleClass, parameters, slots);

describe.each([
  ['the current inversify', current],
  ['inversify 6', six],
])('with the decorators of %s', (_, { inject, named }) => {
  class Base {
    @inject(Tokens.LineSearch) line;
    constructor(
      @inject(Tokens.LocalOptimizer) @named('second') public local,
      @inject(Tokens.Parameters) public settings,
    ) {}
  }
  class Heir extends Base {}
  class Forwarding extends Base {
    constructor(local, settings) {
      super(local, settings);
    }
  }
  class Plain extends Base {
    constructor(settings, _first, local) {
      super(local, settings);
    }
  }

  test.each([
    ['its own', Base],
    ['inherited', Heir],
    ['inherited twice', class extends Heir {}],
    ['inherited by a constructor that passes them on', Forwarding],
    ['inherited by a plain constructor', Plain],
  ])('a class gets what they ask for: %s', (_, moduleClass) => {
    const module = build(moduleClass);
    expect(module).toBeInstanceOf(moduleClass);
    expect(module.local).toBe(second);
    expect(module.settings).toBe(parameters);
    expect(module.line).toBe(line);
    expect(Object.getPrototypeOf(Heir)).toBe(Base);
  });

  test('what cannot be given is refused', () => {
    class Undecided {
      constructor(@inject(Tokens.LocalOptimizer) public local) {}
    }
    class Unmet {
      constructor(@inject(Tokens.Sampler) public sampler) {}
    }
    class Gap {
      constructor(
        public settings,
        @inject(Tokens.LineSearch) public line,
      ) {}
    }
    class Twisted extends Base {
      constructor(one) {
        super(one, one);
      }
    }
    expect(() => build(Undecided)).toThrow('Add @named with one of: first');
    expect(() => build(Unmet)).toThrow('"globalts.Sampler", which no slot holds');
    expect(() => build(Gap)).toThrow('argument 1 of its constructor has no @inject');
    expect(() => build(Twisted)).toThrow('Put @inject on the arguments of its own constructor');
  });
});
