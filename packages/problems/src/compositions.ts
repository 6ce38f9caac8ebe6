// The composition functions of Li, Engelbrecht and Epitropakis: several landscapes, blended so that
// the centre of each is a global minimum.
import { vector } from '@globalts/core';

type Landscape = (z: readonly number[]) => number;

/** Where the components lie, and how they are turned. */
export interface Placement {
  readonly centers: readonly (readonly number[])[];
  /** Row i of each is the image of axis i. */
  readonly rotations: readonly (readonly (readonly number[])[])[];
}

const TURN = 2 * Math.PI;

function sphere(z: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < z.length; i++) sum += z[i] * z[i];
  return sum;
}

function rastrigin(z: readonly number[]): number {
  let ripples = 0;
  for (let i = 0; i < z.length; i++) ripples += 1 - Math.cos(TURN * z[i]);
  return sphere(z) + 10 * ripples;
}

function griewank(z: readonly number[]): number {
  let product = 1;
  for (let i = 0; i < z.length; i++) product *= Math.cos(z[i] / Math.sqrt(i + 1));
  return sphere(z) / 4000 + 1 - product;
}

/** Each wave has three times the angle of the one before, which a complex cube gives without a cosine. */
function weierstrass(z: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < z.length; i++) {
    const angle = TURN * (z[i] - Math.round(z[i]));
    let real = Math.cos(angle);
    let imaginary = Math.sin(angle);
    for (let k = 0, height = 1; k <= 20; k++, height /= 2) {
      sum += height * (1 - real);
      const next = real * (real * real - 3 * imaginary * imaginary);
      imaginary *= 3 * real * real - imaginary * imaginary;
      real = next;
    }
  }
  return sum;
}

function griewankRosenbrock(z: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < z.length; i++) {
    const valley = 100 * (z[i] * (z[i] + 2) - z[(i + 1) % z.length]) ** 2 + z[i] * z[i];
    sum += (valley * valley) / 4000 + 1 - Math.cos(valley);
  }
  return sum;
}

/** A landscape, the factor by which it is stretched, and the reach of its weight. */
type Component = readonly [Landscape, number, number];

const pair = (landscape: Landscape, stretches: number[], reaches = [1, 1]): Component[] =>
  stretches.map((stretch, k) => [landscape, stretch, reaches[k]]);

const RECIPES = [
  [pair(griewank, [1, 1]), pair(weierstrass, [8, 8]), pair(sphere, [1 / 5, 1 / 5])],
  [
    pair(rastrigin, [1, 1]),
    pair(weierstrass, [10, 10]),
    pair(griewank, [1 / 10, 1 / 10]),
    pair(sphere, [1 / 7, 1 / 7]),
  ],
  [
    pair(griewankRosenbrock, [1 / 4, 1 / 10]),
    pair(weierstrass, [2, 1], [2, 2]),
    pair(griewank, [2, 5], [2, 2]),
  ],
  [
    pair(rastrigin, [4, 1]),
    pair(griewankRosenbrock, [4, 1]),
    pair(weierstrass, [1 / 10, 1 / 5], [1, 2]),
    pair(griewank, [1 / 10, 1 / 40], [2, 2]),
  ],
].map((pairs) => pairs.flat());

/** `number` runs from 1 to 4. */
export const componentsIn = (number: number) => RECIPES[number - 1].length;
export const isRotated = (number: number) => number > 2;

export function composition(number: number, { centers, rotations }: Placement): Landscape {
  const { length: n } = centers[0];
  const [offset, z] = [vector(n), vector(n)];
  const components = RECIPES[number - 1].map(([landscape, stretch, reach], k) => {
    const rows = isRotated(number) ? rotations[k] : undefined;
    const raw = () => {
      for (let j = 0; j < n; j++) z[j] = rows ? 0 : offset[j] / stretch;
      for (let i = 0; rows && i < n; i++) {
        const row = rows[i];
        const length = offset[i] / stretch;
        for (let j = 0; j < n; j++) z[j] += length * row[j];
      }
      return landscape(z);
    };
    offset.fill(5);
    return { raw, scale: 2000 / raw(), spread: 2 * n * reach * reach, weight: 0, height: 0 };
  });

  return (x) => {
    let heaviest = 0;
    components.forEach((component, k) => {
      for (let i = 0; i < n; i++) offset[i] = x[i] - centers[k][i];
      component.weight = Math.exp(-sphere(offset) / component.spread);
      component.height = component.scale * component.raw();
      heaviest = Math.max(heaviest, component.weight);
    });
    const fading = 1 - heaviest ** 10;
    let [sum, total] = [0, 0];
    for (const { weight, height } of components) {
      const share = weight === heaviest ? weight : weight * fading;
      sum += share * height;
      total += share;
    }
    return sum / total;
  };
}
