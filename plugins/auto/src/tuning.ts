// Every number by which Auto is tuned. Lengths are in a box that is 2 wide, and n is the number of
// variables. Check a change with `pnpm bench scorecard --first-seed 101`.
import { clamp, type Run } from '@globalts/core';

/** Each member's share of the evaluations. */
export const SHARES = {
  smooth: { opening: 4, restart: 1, evolve: 0.5, scan: 0.1, hop: 0.1, mix: 0 },
  /** Smooth ground, with too few evaluations for an evolution or a scan after the first descent. */
  tight: { opening: 4, restart: 1, evolve: 0, scan: 0, hop: 0.1, mix: 0 },
  rugged: { opening: 4, restart: 0.12, evolve: 1, scan: 0.1, hop: 0.2, mix: 0 },
  valleys: { opening: 0.1, restart: 0.1, evolve: 0.1, scan: 0.03, hop: 0.1, mix: 4 },
  widen: 0.02,
  switch: { untried: 1000, tried: 10 },
  lattice: 1,
  outputs: {
    unblock: 4,
    restart: 1,
    scan: 0.5,
    evolve: 0.1,
    cross: 1,
    profile: 4,
    decades: 1,
    magnitudes: { usual: 0.4, lost: 4 },
  },
  /** By the share of the variables that are discrete. */
  gridModel: (discrete: number) => 6 * discrete ** 3,
};

/** Factors on the parameter `patience`. In noise there is always another gain, so it has a limit. */
export const PATIENCE = { afterGain: 3, most: 20, inNoise: 2, workersPerFactor: 16 };

export const STEP = {
  /** It spans the large-scale shape of the function. */
  wide: 0.4,
  medium: 0.2,
  /** A start that the user chose is trusted to lie near its minimum. */
  fromUser: 0.1,
  short: 0.05,
  polish: 0.003,
  /** A restart's step is log-uniform, from `medium` down by this factor. */
  restartRange: 3,
  first: ({ start }: Run): number => (start ? STEP.fromUser : STEP.wide),
};

export const SEARCH = {
  /** Up to so many evaluations for each variable, one is taken to be worth more than the time of a fit. */
  frugalEvaluations: 300,
  /** Spare workers shorten a search only so much, and the other searches have more use for them. */
  usefulWorkers: (workers: number, n: number) => Math.max(n + 4, Math.floor(0.2 * workers)),
  keptForPolish: (budget: number, n: number) => Math.min(0.05 * budget, 30 * n),
  /** With no more evaluations for each variable, a restart ends once a step gains this share of the gap to the best. */
  tightBudget: 150,
  hopeless: 0.05,
};

export const FINDINGS = { notableGain: 1e-9, mostAvoided: 30, avoidedRadius: 0.01 };

export const FRUGAL = {
  /** A budget is small up to so many evaluations for each variable, and up to so many in all. */
  budgetPerVariable: 40,
  largestBudget: 400,
  mostVariables: 20,
  /** A local method gets the rest of the budget. Where it can move only some variables, that is little. */
  share: { continuous: 0.55, mixed: 0.93 },
  /** More evaluations than these for each variable amount to a search of the whole box. */
  warmSample: 3,
  /** Of a larger budget, where variables have conditions. */
  forBranches: (n: number) => Math.min(20 * n, 250),
};

export const GRID_MODEL = {
  turnPerVariable: 8,
  /** Turns in a row that lower the best value by less than that share of it. */
  patience: { mixed: 1, discrete: 3 },
  leastGain: 1e-3,
  /** Beyond a small budget. Their time grows with their cube. */
  mostPoints: (budget: number) => Math.min(Math.floor(2.2 * Math.sqrt(budget)), 300),
  usualBudget: 1600,
};

export const OPENING = {
  /** Points are drawn until one succeeds, up to so many for each variable. */
  mostFailures: 20,
  /** Beyond so many variables a quadratic model takes too long to build. */
  mostForModel: 24,
  modelSteps: (n: number) => Math.min(4 * n + 6, 36),
  leastForScan: 8,
  manyWorkers: { ordered: 24, unordered: 12 },
  /** The share of many workers that the scan takes. */
  scanWorkers: 0.35,
  /** A scan that took more evaluations than these for each variable found the function separable. */
  separabilityTest: 4,
  /** These three count for each variable. */
  mostKnown: 20,
  afterKnown: { step: 0.4 / 3, evaluations: 10 },
  afterFrugal: { step: 0.2, evaluations: 30 },
  stepWithoutNodes: 0.04,
};

/** The third differences of a smooth course stay below `mostWiggle` times the first. */
export const RUGGEDNESS = { points: 9, spacing: 0.05, beside: 1e-5, mostTurns: 2, mostWiggle: 1.2 };

/** With one worker a turn is paused after so many evaluations. The first number counts for each variable. */
export const SLICE = {
  beforeSurvey: 80,
  usual: (n: number, evaluations: number, budget = 1000 * n) =>
    Math.max(100 * n, evaluations, 0.3 * budget),
  withOutputs: (n: number, evaluations: number) => Math.max(40 * n, 0.3 * evaluations),
};

/** The test for long valleys, and the differential evolution there. Evaluations count for each variable. */
export const VALLEYS = {
  leastBudget: 250,
  samples: (n: number) => 2 * n + 4,
  tries: 4,
  step: 0.01,
  allowance: 12,
  far: 0.3,
  /** So many descents that stay within this distance show ripples. */
  mostStuck: 2,
  near: 0.04,
  between: [1 / 3, 2 / 3],
  firstRun: 1000,
  leastRun: 100,
  shareOfRest: 0.85,
};

export const SCREENING = {
  leastVariables: 24,
  /** The variables are split into so many groups. If the first few all have an effect, it ends there. */
  groups: 16,
  firstGroups: 6,
  mostActive: 0.7,
  move: [0.4, 0.9] as const,
  /** A share of the largest effect. */
  negligible: 1e-3,
  /** The evaluations of a restart, for each variable that matters. */
  restart: 15,
  /** The evaluations for each variable with which all of them can be searched. */
  ampleBudget: 50,
};

/** The line through the end of a descent. Its points on each side lie ever further apart, from the nearest up to 1. */
export const ONWARD = {
  leastVariables: 12,
  shortestWay: 1e-4,
  points: 12,
  nearest: 0.01,
  firstSteps: 3,
  leastBudget: 150,
};

/** With so many variables and so few evaluations for each, an evolution would not get under way. A descent needs smoother ground than usual. */
export const SUBSETS = { leastVariables: 24, mostBudget: 10, mostWiggle: 0.6 };

export const STARTS = {
  batch: (n: number) => Math.min(3 * n + 4, 100),
  keptShare: 0.2,
  /** After so many samples for each variable the clusters begin anew, which keeps memory bounded. */
  era: 100,
  skewedEvery: 4,
  skewedDecades: 3,
};

export const EVOLUTION = {
  /** The range of the first population, in multiples of the default. */
  least: 1.2,
  most: 32,
  /** The share of the workers that it takes. */
  workers: 0.6,
  /** A large budget is better begun with a large population, since a small one would be spent in vain. */
  growthFor: (budget: number, n: number) =>
    clamp((budget / (100 * n)) ** (0.4 + n / 60), 1, 3 + n / 7),
  /** The population doubles so often, and then begins small again. */
  doublings: 7,
  /** About how many generations it takes to reach its basin. A later population must leave time for them. */
  generations: (n: number) => 4.5 * (8 + n),
  firstStep: 0.28,
  laterStep: 0.34,
  /** The chance that a later one starts at the best point. */
  fromBest: { smooth: 0.3, rugged: 0.8, valleys: 0.8 },
};

export const HOP = {
  stepRange: 8,
  populationRange: 3,
  byEvolution: { smooth: 0.5, rugged: 0.9, valleys: 0.9 },
};

export const SWITCH = {
  step: 0.3,
  retuning: (continuous: number) => 7 * continuous + 3,
  descent: (n: number, evaluations: number) => Math.max(10 * n, evaluations / 5),
};

/** A grid is enumerated if the budget, or without one `small`, covers it. */
export const GRID = { small: 1000, largest: 100_000, searchedFirst: 1 / 3 };

/** A variable with so many levels is searched as if it were continuous. */
export const FINE_LEVELS = 1000;

export const OUTPUTS = {
  nudge: 0.02,
  /** The share of the samples that are drawn toward the faces of the box. */
  skewed: 0.2,
  skewedInFit: 0.5,
  scanPoints: 16,
  /** The chance of passing over the lowest dip, which may be the best point's own. */
  secondDip: 0.3,
  doublings: 4,
  /** A range of positive numbers that spans so many powers of ten is also searched by its logarithm. */
  leastDecades: 2,
  roughness: (breakdowns: number, descents: number) =>
    Math.min((3 * breakdowns) / (descents + 2), 1),
  /** An evolution is a chance on the side, and costs at most what the run has so far. */
  evolutionCost: (evaluations: number, population: number, n: number) =>
    Math.min(Math.max(evaluations, 20 * n), (25 + 3 * n) * population),
};

export const INTERIOR = {
  share: 10,
  /** A limit is slack if it leaves this share of its level at the first point. */
  leastSlack: 1e-3,
  samePoint: 1e-3,
  /** While descents confirm the best point, restarts have so many evaluations for each variable to themselves. */
  delay: 50,
};

/** A limit is tight if some step leaves it this many times as much room. */
export const TIGHT = 100;

/** The scans through the orders of magnitude of a parameter. */
export const MAGNITUDES = {
  /** A range whose ends differ by more than this factor as good as begins at 0. */
  nearZero: 1e-3,
  sameSign: 0.8,
  /** The evaluations for each variable before the first scan in a finite range. */
  usualDelay: 20,
  /** The chance that a scan goes through the first point, and not through the best. */
  fromFirst: 0.6,
  /** The evaluations for each variable with which the others are first fitted to a new magnitude. */
  refit: 8,
  /** The powers of ten about the size of the range or of the start, and the chance of the wide ones. */
  decades: { near: { below: 5, above: 4 }, wide: { below: 13, above: 10 } },
  wide: 0.15,
  /** Its points, unless they would exceed this share of the evaluations so far. */
  perDecade: { level: 3, curved: 12 },
  costShare: { usual: 0.2, lost: 0.8 },
  leastPoints: 20,
};

export const JUMPS = {
  /** Steep slopes that were taken for jumps, after which a line is left. */
  mostMisses: 2,
  /** A jump must stand out by this factor from the bend at this quantile of its line. */
  prominence: 5,
  usualBend: 1 / 2,
  /** The share of its height that a jump keeps, however short the step. */
  lasting: 0.4,
  rounding: 1e-9,
};

/** The annealing on the sum of the profiles. Each output counts in units of its widest range along one variable. */
export const PROFILES = {
  mostVariables: 60,
  steps: 300,
  firstHeat: 0.3,
  cooling: 0.003,
  toEnds: 0.3,
  penalty: 4,
  slack: 1 / 32,
};

export const NOISE = {
  population: (usual: number, workers: number) =>
    Math.max(Math.round(1.5 * usual), Math.min(workers, 16 * usual)),
  firstStep: 0.28,
  stepFromStart: 0.14,
  /** Factors by which a population has grown: at the floor of the noise, for a regression, and for another one. */
  growthAtFloor: 3,
  growthForRegression: 2,
  growthForRetry: 4,
  regressionCost: (n: number) => 6 * (n + 1) * (n + 2),
  soundNominees: 3,
  /** Rivals begin after so many evaluations for each variable, and end at this share of the budget. */
  leastForRivals: 150,
  lastRival: 0.75,
  rivalGrowth: 1.5,
  rivalSizes: 5,
};

/** The test for noise that the user did not declare. */
export const PROBE = {
  nudge: 1e-10,
  roundingAt: (value: number) => 1e-7 * Math.abs(value) + 1e-9,
  /** On a grid: so many lines of so many points. */
  lines: 2,
  line: 8,
  leastLevels: 16,
  leastBudget: 80,
  growth: 1.5,
  evenness: 0.05,
  rounding: 1e-9,
};

/** The plan for several goals. */
export const GOALS = {
  /** What each member gets however little it gains. */
  shares: {
    frugal: { gaps: 0.3, model: 0.3, ends: 0, descend: 0, evolve: 0 },
    usual: { gaps: 0.2, model: 0, ends: 0.35, descend: 0.05, evolve: 0.25 },
  },
  /** The factor on the share of the ends until each goal has had a turn. */
  untriedEnds: 10,
  /** Even a large budget is spent frugally up to so many evaluations. Of those the global model gets the first. */
  frugalStart: (n: number) => Math.min(12 * n, 150),
  firstModel: (n: number) => 6 * (n + 1),
  turn: (n: number, evaluations: number) => Math.max(3 * (n + 1), evaluations / 30),
  descent: (n: number) => 8 * (n + 1),
  gapsForEachDescent: 10,
  /** The penalty on a goal that is above its level, in shares of the front's width. */
  excessWeight: 100,
  /** In the search for an end, the other goals only break ties. */
  tieWeight: 1e-4,
  /** A search for an end begins anew when one goal's width has changed by this factor against another's. */
  mostRescaling: 30,
  /** A member gets its whole reward if its pace, over as many evaluations again, would gain this volume. */
  worthwhile: 0.01,
  mostMeasured: 30,
  /** The factor on the patience. */
  patience: 2,
};
