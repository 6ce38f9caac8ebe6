// A model of the objective through a run's samples, from which a report makes its estimates.
import { regression } from '@globalts/bayesian';
import { distance, type Grid, type Point, type Sample } from '@globalts/core';
import { inner, Regression } from '@globalts/numerics';

export type Model = (point: Point) => number;
type Fitter = (samples: readonly Sample[]) => Model | undefined;

const LEAST_SAMPLES = 10;
const [MOST_FOR_PROCESS, MOST_NODES] = [30, 160];
const MOST_TERMS = 700;
/** Every so many samples, one is held back to judge the models. */
const HELD_BACK = 5;

/** The better of two models, with the share of the variance that it explained in samples that it had not seen. */
export function surrogateOf(
  samples: readonly Sample[],
  grid: Grid,
): { model: Model; explained: number } | undefined {
  if (samples.length < LEAST_SAMPLES) return undefined;
  const isChoice = grid.levels.map((_, axis) => grid.choiceAxes.includes(axis));
  const process: Fitter = (all) =>
    isChoice.length <= MOST_FOR_PROCESS
      ? regression(farApart(all, MOST_NODES), isChoice)
      : undefined;
  const [unseen, seen] = [true, false].map((isHeldBack) =>
    samples.filter((_, k) => (k % HELD_BACK === HELD_BACK - 1) === isHeldBack),
  );
  const mean = seen.reduce((sum, { value }) => sum + value / seen.length, 0);
  const errorOf = (model: Model) =>
    unseen.reduce((sum, { point, value }) => sum + (model(point) - value) ** 2, 0);

  const best = [process, (all: readonly Sample[]) => additive(all, grid)]
    .flatMap((fit) => {
      const model = fit(seen);
      return model ? { fit, explained: 1 - errorOf(model) / errorOf(() => mean) } : [];
    })
    .filter(({ explained }) => Number.isFinite(explained))
    .sort((a, b) => b.explained - a.explained)
    .at(0);
  const model = best?.fit(samples);
  return best && model && { model, explained: Math.max(best.explained, 0) };
}

/** The first, and then each time the sample that is furthest from those before. */
function farApart(samples: readonly Sample[], count: number): Sample[] {
  const gaps = samples.map(() => Infinity);
  const chosen: Sample[] = [];
  while (chosen.length < Math.min(count, samples.length)) {
    const next = samples[gaps.indexOf(Math.max(...gaps))];
    chosen.push(next);
    samples.forEach(({ point }, k) => {
      gaps[k] = Math.min(gaps[k], distance(point, next.point, 'euclidean'));
    });
  }
  return chosen;
}

/** A parabola in each variable, and a level for each choice, by ridge regression. */
function additive(samples: readonly Sample[], { choiceAxes, levels }: Grid): Model | undefined {
  const size = levels.reduce(
    (sum, count, axis) => sum + (choiceAxes.includes(axis) ? count : 2),
    1,
  );
  if (size > MOST_TERMS) return undefined;
  const termsOf = (point: Point) => {
    const row = new Float64Array(size);
    let next = 1;
    row[0] = 1;
    point.forEach((x, axis) => {
      if (choiceAxes.includes(axis)) {
        row[next + Math.min(Math.floor(((x + 1) * levels[axis]) / 2), levels[axis] - 1)] = 1;
        next += levels[axis];
      } else {
        [row[next++], row[next++]] = [x, x * x];
      }
    });
    return row;
  };
  const fit = new Regression(size)
    .add(
      samples.map(({ point }) => termsOf(point)),
      [samples.map(({ value }) => value)],
    )
    // With few samples for its terms, the fit is held back more.
    .addRidge((_, term) => (term === 0 ? 0 : samples.length > 2 * size ? 1e-4 : 1e-2))
    .solve()
    .at(0);
  return fit && ((point) => inner(termsOf(point), fit.coefficients));
}
