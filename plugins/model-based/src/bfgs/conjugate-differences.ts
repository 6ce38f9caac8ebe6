import { vector, type Box, type Point, type Sample } from '@globalts/core';
import { alongAxis, cholesky, roundingOf, zeros } from '@globalts/numerics';

/** Variables nearer than this to a face are probed along their own axis. */
const MARGIN = 1e-7;
/** The range of a probe's length. A shorter one would be bent by the rounding of the point. */
const [SHORTEST, LONGEST, LONGEST_IN_NOISE] = [1e-12, 1e-5, 1e-3];

/** Points around a centre, and how the gradient follows from their values and the centre's. */
export interface Stencil {
  readonly probes: readonly Point[];
  gradientFrom(values: readonly number[], centerValue: number): Point;
}

/**
 * A gradient from n forward differences along directions that are conjugate under the learnt
 * curvature. Along the axes, the error that the steepest curvature causes swamps the slope along
 * a narrow valley; here each direction has its own spacing, and errs only by its own curvature.
 *
 * `fall` is the size of the decreases that are now at stake. The centre's value may be a guess.
 * Returns nothing if the inverse Hessian cannot be factorised.
 */
export function conjugateStencil(
  { point, value }: Sample,
  inverseHessian: readonly Point[],
  fall: number,
  noise: number,
  box: Box,
): Stencil | undefined {
  const rooms = point.map((x, i) => Math.min(x - box.lower[i], box.upper[i] - x));
  const free = [...point.keys()].filter((i) => rooms[i] > MARGIN);
  const held = [...point.keys()].filter((i) => rooms[i] <= MARGIN);
  const factor = zeros(free.length);
  for (let row = 0; row < free.length; row++) {
    const source = inverseHessian[free[row]];
    for (let column = 0; column <= row; column++) factor[row][column] = source[free[column]];
  }
  if (!cholesky(factor, factor)) return undefined;

  // Along each column of the factor the curvature is about 1.
  const ideal = Math.sqrt(Math.max(1e-8 * fall, 4 * roundingOf(value), 4 * noise));
  const longest = noise > 0 ? LONGEST_IN_NOISE : LONGEST;
  const spacings = vector(free.length);
  const probes: Point[] = [];
  for (let column = 0; column < free.length; column++) {
    let length = 0;
    let room = Infinity;
    for (let row = column; row < free.length; row++) {
      const component = Math.abs(factor[row][column]);
      if (component > length) length = component;
      if (component * room > rooms[free[row]]) room = rooms[free[row]] / component;
    }
    const spacing = (spacings[column] = Math.min(
      Math.max(ideal, SHORTEST / length),
      longest / length,
      room,
    ));
    const probe = point.slice();
    for (let row = column; row < free.length; row++)
      probe[free[row]] += spacing * factor[row][column];
    probes.push(probe);
  }
  const inward = (i: number) => (box.upper[i] - point[i] > MARGIN ? MARGIN : -MARGIN);
  probes.push(...held.map((i) => alongAxis(point, i, inward(i), box)));

  const gradientFrom: Stencil['gradientFrom'] = (values, center) => {
    const gradient = vector(point.length);
    held.forEach((i, k) => (gradient[i] = (values[free.length + k] - center) / inward(i)));
    for (let column = free.length - 1; column >= 0; column--) {
      let slope = (values[column] - center) / spacings[column] - spacings[column] / 2;
      for (let row = column + 1; row < free.length; row++)
        slope -= factor[row][column] * gradient[free[row]];
      gradient[free[column]] = slope / factor[column][column];
    }
    return gradient;
  };
  return { probes, gradientFrom };
}
