import { unitBox, type Box } from '@globalts/core';

/**
 * Cuts the box into `count` equal parts along the two axes of greatest weight, in the numbers
 * whose ratio is nearest to that of the weights (section 3.2).
 */
export function decompose(count: number, weights: readonly number[]): Box[] {
  const whole = unitBox(weights.length);
  if (weights.length === 1) return slice(whole, 0, count);

  const [longest, second] = [...weights.keys()].sort((a, b) => weights[b] - weights[a]);
  const misfit = (slices: number) =>
    Math.abs(Math.log(slices / (count / slices) / (weights[longest] / weights[second])));
  let best = count;
  for (let slices = count - 1; slices * slices >= count; slices--) {
    if (count % slices === 0 && misfit(slices) < misfit(best)) best = slices;
  }
  return slice(whole, longest, best).flatMap((slab) => slice(slab, second, count / best));
}

function slice({ lower, upper }: Box, axis: number, count: number): Box[] {
  const edge = (i: number) => lower[axis] + ((upper[axis] - lower[axis]) * i) / count;
  return Array.from({ length: count }, (_, i) => ({
    lower: lower.with(axis, edge(i)),
    upper: upper.with(axis, edge(i + 1)),
  }));
}
