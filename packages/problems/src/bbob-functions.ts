// The 24 noiseless functions of Hansen, Finck, Ros and Auger, Real-Parameter Black-Box Optimization
// Benchmarking 2009: Noiseless Functions Definitions. Transforms are listed in the order in which
// they apply, which is the reverse of the formulas.
import { vector, type Random } from '@globalts/core';
import * as f from './bbob-landscapes';
import {
  BBOB_BOUND,
  compose,
  condition,
  eachCoordinate,
  multiply,
  oscillate,
  oscillation,
  ramp,
  relativeTo,
  skew,
  type Landscape,
  type Transform,
} from './bbob-transforms';

/** The random parts of an instance. */
export interface Instance {
  readonly n: number;
  /** Uniform in [-4, 4]. */
  readonly xOpt: readonly number[];
  readonly R: readonly number[][];
  readonly Q: readonly number[][];
  readonly random: Random;
}

interface Shape {
  /** Its minimum is 0. */
  readonly landscape: Landscape;
  readonly minimizer: readonly number[];
  /** The factor of f_pen. */
  readonly penalty?: number;
}

type Definition = (instance: Instance) => Shape;

function around(
  minimizer: readonly number[],
  transforms: readonly Transform[],
  outer: Landscape,
  penalty?: number,
): Shape {
  return { landscape: compose([relativeTo(minimizer), ...transforms], outer), minimizer, penalty };
}

/** Q Λ^α R */
const stretch = ({ n, R, Q }: Instance, alpha: number) => [
  multiply(R),
  condition(n, alpha),
  multiply(Q),
];

const corner = ({ xOpt }: Instance, size: number) => xOpt.map((x) => (x < 0 ? -size : size));

const valleyScale = (n: number) => Math.max(1, Math.sqrt(n) / 8);
const intoValley = (n: number) => eachCoordinate(n, (z, i) => valleyScale(n) * z[i] + 1);

/** The definitions' z = scale · R x + 1/2, written about the x at which z is 1. */
function rotatedValley({ n, R }: Instance, outer: Landscape): Shape {
  const minimizer = vector(n).map(
    (_, i) => R.reduce((sum, row) => sum + row[i], 0) / (2 * valleyScale(n)),
  );
  return around(minimizer, [multiply(R), intoValley(n)], outer);
}

const bucheRastrigin: Definition = ({ n, xOpt }) => {
  // The definition counts from 1, so its odd coordinates are our even ones.
  const minimizer = xOpt.map((x, i) => (i % 2 === 0 ? Math.abs(x) : x));
  const steepen = eachCoordinate(n, (z, i) => (i % 2 === 0 && z[i] > 0 ? 10 * z[i] : z[i]));
  return around(minimizer, [oscillate(n), steepen, condition(n, 10)], f.rastrigin, 100);
};

const linearSlope: Definition = (instance) => {
  const minimizer = corner(instance, BBOB_BOUND);
  const slopes = ramp(instance.n).map((t, i) => -Math.sign(minimizer[i]) * 10 ** t);
  return around(minimizer, [], (z) => {
    let sum = 0;
    for (let i = 0; i < z.length; i++) sum += Math.max(0, slopes[i] * z[i]);
    return sum;
  });
};

const attractiveSector: Definition = (instance) => {
  const { n, xOpt } = instance;
  const sector = eachCoordinate(n, (z, i) => (z[i] * xOpt[i] > 0 ? 100 * z[i] : z[i]));
  return around(xOpt, [...stretch(instance, 10), sector], (z) => oscillation(f.squares(z)) ** 0.9);
};

const stepEllipsoid: Definition = ({ n, xOpt, R, Q }) => {
  const round = eachCoordinate(n, (z, i) =>
    Math.abs(z[i]) > 0.5 ? Math.round(z[i]) : Math.round(10 * z[i]) / 10,
  );
  const steps = compose([round, multiply(Q)], f.ellipsoid(n, 100));
  const outer: Landscape = (z) => 0.1 * Math.max(Math.abs(z[0]) / 1e4, steps(z));
  return around(xOpt, [multiply(R), condition(n, 10)], outer, 1);
};

const schaffer =
  (alpha: number): Definition =>
  ({ n, xOpt, R, Q }) =>
    around(xOpt, [multiply(R), skew(n, 0.5), multiply(Q), condition(n, alpha)], f.schaffer, 10);

/** x̂ − 2|x_opt|, of x − x_opt. */
const mirror = ({ n, xOpt }: Instance) =>
  eachCoordinate(n, (z, i) => (xOpt[i] < 0 ? -2 : 2) * z[i]);

const schwefel: Definition = (instance) => {
  const { n } = instance;
  const floor = 4.2096874633;
  const couple = eachCoordinate(n, (z, i) => (i === 0 ? z[i] : z[i] + 0.25 * z[i - 1]));
  const lift = eachCoordinate(n, (z, i) => z[i] + floor);
  const transforms = [mirror(instance), couple, condition(n, 10), lift];
  return around(corner(instance, floor / 2), transforms, f.schwefel);
};

const gallagher =
  (peaks: number, firstAlpha: number, spread: number): Definition =>
  ({ n, xOpt, R, random }) => {
    const minimizer = xOpt.map((x) => spread * x);
    const others = Array.from({ length: peaks - 1 }, () =>
      vector(n).map(() => spread * random.between(-BBOB_BOUND, BBOB_BOUND)),
    );
    const rotate = multiply(R);
    const centers = [minimizer, ...others].map((center) => rotate(center).slice());
    const landscape = compose([rotate], f.gaussianPeaks(centers, firstAlpha, random));
    return { landscape, minimizer, penalty: 1 };
  };

const lunacek: Definition = (instance) => {
  const mu0 = 2.5;
  const funnels = f.twoFunnels(instance.n, mu0);
  const ripples = compose(stretch(instance, 100), f.ripples);
  return around(corner(instance, mu0 / 2), [mirror(instance)], (z) => funnels(z) + ripples(z), 1e4);
};

/** In the order of their numbers, f1 to f24. */
export const BBOB_FUNCTIONS: Readonly<Record<string, Definition>> = {
  Sphere: ({ xOpt }) => around(xOpt, [], f.squares),
  Ellipsoid: ({ n, xOpt }) => around(xOpt, [oscillate(n)], f.ellipsoid(n, 1e6)),
  Rastrigin: ({ n, xOpt }) =>
    around(xOpt, [oscillate(n), skew(n, 0.2), condition(n, 10)], f.rastrigin),
  BucheRastrigin: bucheRastrigin,
  LinearSlope: linearSlope,

  AttractiveSector: attractiveSector,
  StepEllipsoid: stepEllipsoid,
  Rosenbrock: ({ n, xOpt }) =>
    around(
      xOpt.map((x) => 0.75 * x),
      [intoValley(n)],
      f.rosenbrock,
    ),
  RotatedRosenbrock: (instance) => rotatedValley(instance, f.rosenbrock),

  RotatedEllipsoid: ({ n, xOpt, R }) =>
    around(xOpt, [multiply(R), oscillate(n)], f.ellipsoid(n, 1e6)),
  Discus: ({ n, xOpt, R }) =>
    around(xOpt, [multiply(R), oscillate(n)], (z) => 1e6 * z[0] ** 2 + f.squares(z, 1)),
  BentCigar: ({ n, xOpt, R }) =>
    around(
      xOpt,
      [multiply(R), skew(n, 0.5), multiply(R)],
      (z) => z[0] ** 2 + 1e6 * f.squares(z, 1),
    ),
  SharpRidge: (instance) =>
    around(
      instance.xOpt,
      stretch(instance, 10),
      (z) => z[0] ** 2 + 100 * Math.sqrt(f.squares(z, 1)),
    ),
  DifferentPowers: ({ xOpt, R }) => around(xOpt, [multiply(R)], f.differentPowers),

  RotatedRastrigin: ({ n, xOpt, R, Q }) =>
    around(
      xOpt,
      [multiply(R), oscillate(n), skew(n, 0.2), multiply(Q), condition(n, 10), multiply(R)],
      f.rastrigin,
    ),
  Weierstrass: ({ n, xOpt, R, Q }) =>
    around(
      xOpt,
      [multiply(R), oscillate(n), multiply(Q), condition(n, 1 / 100), multiply(R)],
      f.weierstrass,
      10 / n,
    ),
  Schaffer: schaffer(10),
  IllConditionedSchaffer: schaffer(1000),
  GriewankRosenbrock: (instance) => rotatedValley(instance, f.griewankRosenbrock),

  Schwefel: schwefel,
  Gallagher101: gallagher(101, 1000, 1),
  Gallagher21: gallagher(21, 1000 ** 2, 0.98),
  Katsuura: (instance) => around(instance.xOpt, stretch(instance, 100), f.katsuura, 1),
  Lunacek: lunacek,
};
