import { clamp, type Evaluation, type Point, type Random, type Run } from '@globalts/core';

/** Deb's distribution indices. With a higher one a child lies nearer to its parent. */
const [CROSSOVER_INDEX, MUTATION_INDEX] = [15, 20];
/** The share of the children that come from differences, which follow slanted valleys. */
const DIFFERENTIAL = 0.4;

/** The share in which one variable is drawn anew, which reaches other pieces of the front and other basins. */
const REDRAWN = 0.25;

export function childOf(population: readonly Evaluation[], run: Run): Point {
  const { random } = run;
  const pick = () => population[random.integer(population.length)].point;
  if (random.uniform() < REDRAWN)
    return pick().with(random.integer(run.dimension), random.between(-1, 1));
  if (random.uniform() >= DIFFERENTIAL) return mutated(crossed(pick(), pick(), run), 1, run);
  const [base, from, to, factor] = [pick(), pick(), pick(), random.between(0.1, 0.7)];
  const child = base.map((x, i) =>
    run.grid.choiceAxes.includes(i) ? x : x + factor * (to[i] - from[i]),
  );
  return mutated(child, 0.2, run);
}

/** Simulated binary crossover, in half of the variables. */
function crossed(a: Point, b: Point, { random, grid }: Run): Point {
  return a.map((x, i) => {
    if (random.uniform() < 0.5) return x;
    const side = random.uniform() < 0.5 ? 1 : -1;
    const spread = grid.choiceAxes.includes(i) ? 1 : spreadFactor(random);
    return (x + b[i] + side * spread * (b[i] - x)) / 2;
  });
}

function spreadFactor(random: Random): number {
  const u = random.uniform();
  return (u < 0.5 ? 2 * u : 1 / (2 - 2 * u)) ** (1 / (CROSSOVER_INDEX + 1));
}

/** Polynomial mutation of `count` variables on average. A discrete one moves by a level at least. */
function mutated(point: Point, count: number, { random, grid }: Run): Point {
  let child: Point = point.map((x) => clamp(x, -1, 1));
  for (const [axis, x] of child.entries()) {
    if (random.uniform() >= Math.min(count / point.length, 0.5)) continue;
    const side = random.uniform() < 0.5 ? 1 : -1;
    const step = 2 * (1 - random.uniform() ** (1 / (MUTATION_INDEX + 1)));
    if (grid.choiceAxes.includes(axis)) child = child.with(axis, random.between(-1, 1));
    else if (step < 2 / grid.levels[axis]) child = grid.step(child, axis, side);
    else child = child.with(axis, clamp(x + side * step, -1, 1));
  }
  return child;
}
