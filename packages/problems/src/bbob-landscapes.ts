// The BBOB functions of the transformed point z, each with the minimum 0.
import { distance, vector, type Random } from '@globalts/core';
import { boundaryPenalty, oscillation, ramp, type Landscape } from './bbob-transforms';

const TURN = 2 * Math.PI;

function weightedSquares(weights: readonly number[]): Landscape {
  return (z) => {
    let sum = 0;
    for (let i = 0; i < z.length; i++) sum += weights[i] * z[i] * z[i];
    return sum;
  };
}

export function squares(z: readonly number[], from = 0): number {
  let sum = 0;
  for (let i = from; i < z.length; i++) sum += z[i] * z[i];
  return sum;
}

export function ellipsoid(dimension: number, conditionNumber: number): Landscape {
  return weightedSquares(ramp(dimension).map((t) => conditionNumber ** t));
}

/** The waves of Rastrigin's function, without its bowl. */
export function ripples(z: readonly number[]): number {
  let sum = 0;
  for (const coordinate of z) sum += 1 - Math.cos(TURN * coordinate);
  return 10 * sum;
}

export const rastrigin: Landscape = (z) => ripples(z) + squares(z);

function valley(z: readonly number[], i: number): number {
  return 100 * (z[i] * z[i] - z[i + 1]) ** 2 + (z[i] - 1) ** 2;
}

export const rosenbrock: Landscape = (z) => {
  let sum = 0;
  for (let i = 0; i < z.length - 1; i++) sum += valley(z, i);
  return sum;
};

export const griewankRosenbrock: Landscape = (z) => {
  let sum = 0;
  for (let i = 0; i < z.length - 1; i++) {
    const s = valley(z, i);
    sum += s / 4000 + 1 - Math.cos(s);
  }
  return (10 * sum) / (z.length - 1);
};

export const differentPowers: Landscape = (z) => {
  let sum = 0;
  for (let i = 0; i < z.length; i++) sum += Math.abs(z[i]) ** (2 + (4 * i) / (z.length - 1));
  return Math.sqrt(sum);
};

export const weierstrass: Landscape = (z) => {
  let sum = 0;
  for (const coordinate of z) {
    // Adding 1 to each cosine subtracts f_0, since cos(π·3^k) is −1.
    for (let k = 0, height = 1, frequency = TURN; k < 12; k++, height /= 2, frequency *= 3)
      sum += height * (1 + Math.cos(frequency * (coordinate + 0.5)));
  }
  return 10 * (sum / z.length) ** 3;
};

export const schaffer: Landscape = (z) => {
  let sum = 0;
  for (let i = 0; i < z.length - 1; i++) {
    const s = Math.sqrt(z[i] * z[i] + z[i + 1] * z[i + 1]);
    sum += Math.sqrt(s) * (1 + Math.sin(50 * s ** 0.2) ** 2);
  }
  return (sum / (z.length - 1)) ** 2;
};

/** It takes the definition's z / 100. */
export const schwefel: Landscape = (z) => {
  let sum = 0;
  for (const coordinate of z) sum += coordinate * Math.sin(10 * Math.sqrt(Math.abs(coordinate)));
  return 4.189828872724339 - sum / z.length + 100 * boundaryPenalty(z);
};

export const katsuura: Landscape = (z) => {
  const exponent = 10 / z.length ** 1.2;
  let product = 1;
  for (let i = 0; i < z.length; i++) {
    let sum = 0;
    for (let j = 1, power = 2; j <= 32; j++, power *= 2)
      sum += Math.abs(power * z[i] - Math.round(power * z[i])) / power;
    product *= (1 + (i + 1) * sum) ** exponent;
  }
  return (10 / z.length ** 2) * (product - 1);
};

/** Lunacek's two funnels, of a point relative to the floor μ_0 of the deeper one. */
export function twoFunnels(dimension: number, mu0: number): Landscape {
  const s = 1 - 1 / (2 * Math.sqrt(dimension + 20) - 8.2);
  const mu1 = -Math.sqrt((mu0 * mu0 - 1) / s);
  const otherFloor = vector(dimension, mu1 - mu0);
  return (z) => Math.min(squares(z), dimension + s * distance(z, otherFloor, 'euclidean') ** 2);
}

function shuffled(items: readonly number[], random: Random): number[] {
  const order = items.slice();
  for (let i = order.length - 1; i > 0; i--) {
    const j = random.integer(i + 1);
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

/** Gallagher's Gaussian peaks at the centers, of which the first is the highest. */
export function gaussianPeaks(
  centers: readonly (readonly number[])[],
  firstAlpha: number,
  random: Random,
): Landscape {
  const dimension = centers[0].length;
  const lesser = ramp(centers.length - 1);
  const logHeights = [10, ...lesser.map((t) => 1.1 + 8 * t)].map(Math.log);
  const alphas = [firstAlpha, ...shuffled(lesser, random).map((t) => 1000 ** (2 * t))];
  const steepness = alphas.map((alpha) =>
    shuffled(ramp(dimension), random).map((t) => alpha ** (t / 2 - 1 / 4) / (2 * dimension)),
  );
  return (z) => {
    let highest = -Infinity;
    for (let peak = 0; peak < centers.length; peak++) {
      let log = logHeights[peak];
      for (let i = 0; i < dimension && log > highest; i++)
        log -= steepness[peak][i] * (z[i] - centers[peak][i]) ** 2;
      if (log > highest) highest = log;
    }
    return oscillation(10 - Math.exp(highest)) ** 2;
  };
}
