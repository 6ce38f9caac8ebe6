import { Random, vector } from '@globalts/core';
import { BBOB_FUNCTIONS } from './bbob-functions';
import { BBOB_BOUND, boundaryPenalty } from './bbob-transforms';
import { randomRotation } from './copies';
import type { TestProblem } from './problem';

/** The numbers of the functions in each of the suite's five groups. */
export const BBOB_GROUPS: Readonly<Record<string, readonly number[]>> = {
  separable: [1, 2, 3, 4, 5],
  moderate: [6, 7, 8, 9],
  'ill-conditioned': [10, 11, 12, 13, 14],
  multimodal: [15, 16, 17, 18, 19],
  'weak structure': [20, 21, 22, 23, 24],
};

const DEFINITIONS = Object.entries(BBOB_FUNCTIONS);

/** Cauchy with the scale 100, in hundredths, and at most 1000 in size. */
function drawMinimum(random: Random): number {
  const hundredths = Math.round((1e4 * random.normal()) / random.normal());
  return Math.max(-1000, Math.min(1000, hundredths / 100));
}

/**
 * One of the 24 noiseless BBOB functions on [-5, 5]. The instances follow the distributions of the
 * definitions, but come from our own generator: they are not the official ones.
 */
export function bbobProblem(
  functionNumber: number,
  dimension: number,
  instance: number,
): TestProblem {
  if (!(functionNumber - 1 in DEFINITIONS))
    throw new RangeError(`The BBOB functions are numbered 1 to 24; received ${functionNumber}.`);
  if (!Number.isInteger(dimension) || dimension < 2)
    throw new RangeError(`A BBOB function has 2 or more variables; received ${dimension}.`);

  const [name, define] = DEFINITIONS[functionNumber - 1];
  // Runs count their streams up from 0, so no optimizer's seed draws the numbers of an instance.
  const random = new Random(instance, -(100 * dimension + functionNumber));
  const minimum = drawMinimum(random);
  const xOpt = vector(dimension).map(() => random.between(-4, 4));
  const [R, Q] = [randomRotation(dimension, random), randomRotation(dimension, random)];
  const { landscape, minimizer, penalty = 0 } = define({ n: dimension, xOpt, R, Q, random });
  return {
    name: `f${functionNumber}-${name}`,
    objective: (x) => landscape(x) + penalty * boundaryPenalty(x) + minimum,
    bounds: xOpt.map(() => [-BBOB_BOUND, BBOB_BOUND]),
    minimum,
    minimizer,
  };
}
