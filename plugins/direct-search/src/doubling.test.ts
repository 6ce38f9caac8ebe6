import { unitBox } from '@globalts/core';
import { expect, test } from 'vitest';
import { Doubling } from './doubling';

function trace(objective, from) {
  const search = new Doubling().searchLine(
    { point: [from], value: objective(from) },
    [1],
    1 / 16,
    unitBox(1),
  );
  const trials = [];
  let next = search.next();
  for (; !next.done; next = search.next(objective(next.value[0]))) trials.push(16 * next.value[0]);
  return { trials, end: 16 * next.value.point[0], step: 16 * next.value.step };
}

test('doubles until the value rises', () => {
  expect(trace((x) => Math.abs(x - 0.4), 0)).toEqual({ trials: [1, 3, 7, 15], end: 7, step: 4 });
});

test('turns round if the first step fails', () => {
  expect(trace((x) => Math.abs(x + 0.2), 0)).toEqual({
    trials: [1, -1, -3, -7],
    end: -3,
    step: -2,
  });
});

test('stays if both sides are higher', () => {
  expect(trace(Math.abs, 0)).toEqual({ trials: [1, -1], end: 0, step: 0 });
});

test('stops at a bound without evaluating it twice', () => {
  expect(trace((x) => -x, 0.75).trials).toEqual([13, 15, 16]);
});
