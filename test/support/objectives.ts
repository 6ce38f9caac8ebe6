import { setImmediate } from 'node:timers/promises';
import { Random } from '../../packages/core/src';

export const cube = (dimension, min = -5, max = 5) =>
  Array.from({ length: dimension }, () => [min, max]);

export const bowl = (x) => x.reduce((sum, coordinate) => sum + (coordinate - 1) ** 2, 0);

export const rastrigin = (x) =>
  x.reduce(
    (sum, coordinate) =>
      sum + 10 + (coordinate - 1) ** 2 - 10 * Math.cos(2 * Math.PI * (coordinate - 1)),
    0,
  );

/** An outside counter: it keeps every call, without relying on the run. */
export function recorded(objective) {
  const calls = [];
  const wrapper = (x) => {
    const call = { x: [...x] };
    calls.push(call);
    return (call.value = objective(x));
  };
  const lowest = () =>
    calls.reduce((least, { value }) => (value < least ? value : least), Infinity);
  return Object.assign(wrapper, { calls, lowest });
}

/** Answers after a seeded, uneven number of turns of the event loop, so that calls overtake each other. */
export function jittery(objective, seed, leastTurns = 0) {
  const random = new Random(seed);
  const wrapper = async (x) => {
    wrapper.mostAtOnce = Math.max(wrapper.mostAtOnce, ++wrapper.open);
    for (let turns = leastTurns + random.integer(3) ** 3; turns > 0; turns--) await setImmediate();
    wrapper.open--;
    return objective(x);
  };
  return Object.assign(wrapper, { open: 0, mostAtOnce: 0 });
}

/** A result without the one field that may differ between equal runs. */
export const timeless = (result) => ({ ...result, seconds: 0 });
