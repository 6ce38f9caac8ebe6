import { Random, unitBox } from '@globalts/core';
import { expect, test } from 'vitest';
import { describeGatePromises } from '../../../test/support/conformance';
import { ModelSearch } from './model-search';

describeGatePromises(
  'Glods with a model',
  { module: 'Glods', searchStep: 'radialBasis' },
  { budget: 900 },
);

test('the model proposes the bottoms of both wells', () => {
  const wells = ([x, y]) =>
    -Math.exp(-8 * ((x - 0.5) ** 2 + y * y)) - Math.exp(-8 * ((x + 0.5) ** 2 + y * y));
  const [box, random] = [unitBox(2), new Random(1)];
  const search = new ModelSearch({ dimension: 2, box });
  for (let k = 0; k < 60; k++) {
    const point = random.pointIn(box);
    search.learn({ point, value: wells(point) });
  }
  const near = (x) => [expect.closeTo(x, 1), expect.closeTo(0, 1)];
  expect(search.propose()).toEqual(expect.arrayContaining([near(-0.5), near(0.5)]));
});
