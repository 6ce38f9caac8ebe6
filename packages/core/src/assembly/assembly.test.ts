import { inject, named } from 'inversify';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { assemble } from './assemble';
import { portableConfig, resolvedConfig } from './blueprint';
import { Catalog } from './catalog';
import { slot } from './module';
import { inlineConfig, resolveConfig } from './resolve';
import { Tokens } from './roles';

class Line {
  static parameters = z.object({ length: z.number().positive().default(1) });
  constructor(public parameters) {}
  searchLine() {}
}

class Walk {
  static parameters = z.object({ lineSearch: slot('LineSearch', 'Line') });
  constructor(@inject(Tokens.LineSearch) public line) {}
  search() {}
}

class Pair {
  static parameters = z
    .object({
      low: z.int().default(0),
      high: z.int().default(9),
      first: slot('LocalOptimizer', 'Walk'),
      second: slot('LocalOptimizer', 'Walk'),
    })
    .refine(({ low, high }) => low < high, 'low must be below high');
  constructor(
    @inject(Tokens.LocalOptimizer) @named('second') public second,
    @inject(Tokens.LocalOptimizer) @named('first') public first,
  ) {}
  optimize() {}
}

const resolve = (config) =>
  resolveConfig(
    inlineConfig(config, 'optimizer'),
    'GlobalOptimizer',
    new Catalog([Line, Walk, Pair]),
  );

test('two collaborators of one role each get their own line search', async () => {
  const pair = assemble(
    await resolve({ MODULE: 'pair', First: { linesearch: { LENGTH: 2 } } }),
    'GlobalOptimizer',
  );
  expect([pair.first.line.parameters, pair.second.line.parameters]).toEqual([
    { length: 2 },
    { length: 1 },
  ]);
});

test('the resolved config spells out the defaults and resolves to itself', async () => {
  const spelled = resolvedConfig(await resolve('Pair'));
  expect(spelled).toMatchObject({
    high: 9,
    second: { module: 'Walk', lineSearch: { module: 'Line', length: 1 } },
  });
  expect(resolvedConfig(await resolve(spelled))).toEqual(spelled);
});

test('a config that holds a class cannot travel', async () => {
  expect(portableConfig(await resolve('Pair'))).toMatchObject({ module: 'Pair' });
  expect(
    portableConfig(await resolve({ module: 'Pair', first: class extends Walk {} })),
  ).toBeUndefined();
});

test.each([
  [{ module: 'Pear' }, 'optimizer: unknown GlobalOptimizer "Pear". Did you mean "Pair"?'],
  [
    { module: 'Pair', hihg: 1 },
    'optimizer.hihg: Pair has no parameter "hihg". Did you mean "high"?',
  ],
  [
    { module: 'Pair', first: 'Line' },
    'optimizer.first: Line is a LineSearch, but a LocalOptimizer is needed here. Allowed: Walk.',
  ],
  [
    { module: 'Pair', first: { lineSearch: { length: 0 } } },
    'length of Line must be a number, above 0; received 0.',
  ],
  [{ module: 'Pair', low: '1' }, 'must be a whole number; received "1".'],
  [{ module: 'Pair', low: 10 }, 'low must be below high'],
  [{ module: 'Pair', low: 1, LOW: 2 }, 'LOW repeats low'],
  [{ module: 'Pair', first: null }, 'received null'],
  [{ low: 1 }, 'without "module"'],
])('%j is refused', async (config, message) => {
  await expect(resolve(config)).rejects.toThrow(message);
});

test('a module that fills its own slot is refused', async () => {
  class Nest {
    static parameters = z.object({ inner: slot('GlobalOptimizer', Nest) });
    optimize() {}
  }
  await expect(resolve(Nest)).rejects.toThrow('nested more than 32 deep');
});
