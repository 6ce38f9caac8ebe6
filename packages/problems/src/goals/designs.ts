// Engineering designs with several goals. Each inequality is a share of its limit.
import type { GoalFunctions } from './problem';

const { sqrt, hypot, SQRT2 } = Math;

/** Deb, 2001: the volume and the greatest stress. */
const twoBarTruss: GoalFunctions = {
  bounds: [
    [1e-5, 0.01],
    [1e-5, 0.01],
    [1, 3],
  ],
  evaluate([a, b, y]) {
    const stress = Math.max((20 * hypot(4, y)) / (y * a), (80 * hypot(1, y)) / (y * b));
    return { goals: [a * hypot(4, y) + b * hypot(1, y), stress], inequalities: [stress / 1e5 - 1] };
  },
};

/** Stadler and Dauer, 1992: the volume and the displacement. */
const fourBarTruss: GoalFunctions = {
  bounds: [
    [1, 3],
    [SQRT2, 3],
    [SQRT2, 3],
    [1, 3],
  ],
  evaluate: ([a, b, c, d]) => ({
    goals: [
      200 * (2 * a + SQRT2 * b + sqrt(c) + d),
      0.01 * (2 / a + (2 * SQRT2) / b - (2 * SQRT2) / c + 2 / d),
    ],
  }),
};

/** Deb, 2001: the cost and the deflection. */
const weldedBeam: GoalFunctions = {
  bounds: [
    [0.125, 5],
    [0.1, 10],
    [0.1, 10],
    [0.125, 5],
  ],
  evaluate([h, l, t, b]) {
    const radius = hypot(l, h + t) / 2;
    const direct = 6000 / (SQRT2 * h * l);
    const polar = SQRT2 * h * l * ((l * l) / 12 + (h + t) ** 2 / 4);
    const torsion = (6000 * (14 + l / 2) * radius) / polar;
    const shear = sqrt(direct ** 2 + torsion ** 2 + (direct * torsion * l) / radius);
    const buckling = 64746.022 * (1 - 0.0282346 * t) * t * b ** 3;
    return {
      goals: [1.10471 * h * h * l + 0.04811 * t * b * (14 + l), 2.1952 / (t ** 3 * b)],
      inequalities: [shear / 13600 - 1, 16.8 / (t * t * b) - 1, (h - b) / 5, 1 - buckling / 6000],
    };
  },
};

/** Osyczka and Kundu, 1995: the mass and the time to stop. */
const diskBrake: GoalFunctions = {
  bounds: [
    [55, 80],
    [75, 110],
    [1000, 3000],
    [2, 20],
  ],
  evaluate([inner, outer, force, faces]) {
    const [area, cubes] = [outer ** 2 - inner ** 2, outer ** 3 - inner ** 3];
    return {
      goals: [4.9e-5 * area * (faces - 1), (9.82e6 * area) / (force * faces * cubes)],
      inequalities: [
        1 - (outer - inner) / 20,
        (faces + 1) / 12 - 1,
        force / (1.256 * area) - 1,
        (2.22e-3 * force * cubes) / area ** 2 - 1,
        1 - (2.66e-2 * force * faces * cubes) / (900 * area),
      ],
    };
  },
};

/** Osyczka and Kundu, 1995: a front in five pieces, each on other limits. */
const osyczka: GoalFunctions = {
  bounds: [
    [0, 10],
    [0, 10],
    [1, 5],
    [0, 6],
    [1, 5],
    [0, 10],
  ],
  evaluate: ([a, b, c, d, e, f]) => ({
    goals: [
      -(25 * (a - 2) ** 2 + (b - 2) ** 2 + (c - 1) ** 2 + (d - 4) ** 2 + (e - 1) ** 2),
      hypot(a, b, c, d, e, f) ** 2,
    ],
    inequalities: [
      1 - (a + b) / 2,
      (a + b) / 6 - 1,
      (b - a) / 2 - 1,
      (a - 3 * b) / 2 - 1,
      ((c - 3) ** 2 + d) / 4 - 1,
      1 - ((e - 3) ** 2 + f) / 4,
    ],
  }),
};

/** Hajela and Shih, 1990: the cross-section and the deflection. */
const iBeam: GoalFunctions = {
  bounds: [
    [10, 80],
    [10, 50],
    [0.9, 5],
    [0.9, 5],
  ],
  evaluate([height, width, web, flange]) {
    const inside = height - 2 * flange;
    const strong = web * inside ** 3 + 2 * width * flange * (4 * flange ** 2 + 3 * height * inside);
    const weak = inside * web ** 3 + 2 * flange * width ** 3;
    return {
      goals: [2 * width * flange + web * inside, 60000 / strong],
      inequalities: [((180000 * height) / strong + (15000 * width) / weak) / 16 - 1],
    };
  },
};

/** Tanaka, 1995: a front in pieces on a wavy limit. */
const tanaka: GoalFunctions = {
  bounds: [
    [0, Math.PI],
    [0, Math.PI],
  ],
  evaluate: ([a, b]) => ({
    goals: [a, b],
    inequalities: [
      1 + 0.1 * Math.cos(16 * Math.atan2(a, b)) - a * a - b * b,
      2 * ((a - 0.5) ** 2 + (b - 0.5) ** 2) - 1,
    ],
  }),
};

/** Liao and others, 2008: the mass, the deceleration and the intrusion in a crash. */
const crashworthiness: GoalFunctions = {
  bounds: Array.from({ length: 5 }, () => [1, 3]),
  evaluate: ([a, b, c, d, e]) => ({
    goals: [
      1640.2823 + 2.3573285 * a + 2.3220035 * b + 4.5688768 * c + 7.7213633 * d + 4.4559504 * e,
      6.5856 +
        a * (1.15 - 0.3695 * d + 0.0861 * e - 0.1106 * a) +
        b * (0.3628 * d - 1.0427) +
        c * (0.9738 - 0.3437 * c) +
        d * (0.8364 + 0.1764 * d),
      -0.0551 +
        0.0181 * a +
        b * (0.1024 - 0.0073 * a + 0.024 * c - 0.0118 * d - 0.0241 * b) +
        c * (0.0421 - 0.0204 * d - 0.008 * e) +
        0.0109 * d * d,
    ],
  }),
};

export const DESIGNS = {
  'welded beam': weldedBeam,
  'two-bar truss': twoBarTruss,
  'four-bar truss': fourBarTruss,
  'disk brake': diskBrake,
  osyczka,
  'I-beam': iBeam,
  crashworthiness,
  tanaka,
};
