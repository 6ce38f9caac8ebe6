import { setImmediate } from 'node:timers/promises';
import { Random, type Bounds, type Result } from '@globalts/core';

export type Formula = (x: readonly number[]) => number;

export const cube = (dimension: number, min = -5, max = 5): Bounds =>
  Array.from({ length: dimension }, () => [min, max]);

export const bowl: Formula = (x) => x.reduce((sum, t) => sum + (t - 1) ** 2, 0);

/** It refers to nothing outside itself, so its text can be written to a problem file. */
export const rastrigin: Formula = (x) =>
  x.reduce((sum, t) => sum + 10 + (t - 1) ** 2 - 10 * Math.cos(2 * Math.PI * (t - 1)), 0);

/** An outside counter: it keeps every call, without relying on the run. */
export function recorded(objective: Formula) {
  const calls: { x: number[]; value: number }[] = [];
  const wrapper = (x: readonly number[]) => {
    const call = { x: [...x], value: NaN };
    calls.push(call);
    return (call.value = objective(x));
  };
  const lowest = () =>
    calls.reduce((least, { value }) => (value < least ? value : least), Infinity);
  return Object.assign(wrapper, { calls, lowest });
}

/** Answers after a seeded, uneven number of turns of the event loop, so that calls overtake each other. */
export function jittery(objective: Formula, seed: number, leastTurns = 0) {
  const random = new Random(seed);
  const load = { open: 0, mostAtOnce: 0 };
  const wrapper = async (x: readonly number[]) => {
    load.mostAtOnce = Math.max(load.mostAtOnce, ++load.open);
    for (let turns = leastTurns + random.integer(3) ** 3; turns > 0; turns--) await setImmediate();
    load.open--;
    return objective(x);
  };
  return Object.assign(wrapper, { load });
}

/** A result without the fields that may differ between equal runs. */
export const timeless = (result: Result): Result => ({ ...result, seconds: 0, lostCalls: 0 });
