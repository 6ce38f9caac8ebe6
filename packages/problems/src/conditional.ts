// Tuning problems in which variables exist only for some choice, as when one of several models is picked.
import { Random, type AnyVariable, type Choice } from '@globalts/core';

type Settings = Record<string, Choice | undefined>;

export interface ConditionalProblem {
  readonly name: string;
  /** Each comes after those that it depends on. */
  readonly variables: Readonly<Record<string, AnyVariable>>;
  /** Its minimum is 0. */
  readonly objective: (settings: Settings) => number;
}

/** A model: its loss when it is tuned, its number of settings, how much mistuning adds, and its variants. */
type Model = readonly [floor: number, settings: number, steepness: number, variants?: Model[]];

/** How the loss rises with the settings' offsets from their best values, as shares of their ranges. */
const SHAPES = {
  bowl: (offsets: number[]) => 6 * meanOf(offsets.map((z) => z * z)),
  slanted: (offsets: number[]) =>
    4 * meanOf(offsets.map((z, i) => (z + 0.7 * (offsets.at(i - 1) ?? 0)) ** 2 + 0.2 * z * z)),
  // As a model that has not learnt at all is no worse than guessing.
  plateau: (offsets: number[]) => 1 - Math.exp(-14 * meanOf(offsets.map((z) => z * z))),
  rippled: (offsets: number[]) =>
    meanOf(offsets.map((z) => 5 * z * z + 0.06 * Math.sin(14 * z) ** 2)),
  kinked: (offsets: number[]) => 2 * meanOf(offsets.map((z, i) => Math.abs(z) / (1 + i / 2))),
};

const meanOf = (terms: number[]) => terms.reduce((a, b) => a + b, 0) / Math.max(terms.length, 1);

// prettier-ignore
const FAMILIES: Record<string, { models: Model[]; shape: keyof typeof SHAPES; shared?: number }> = {
  'hidden best': { shape: 'bowl', models: [[0.25, 1, 0.3], [0.15, 2, 0.6], [0, 5, 2]] },
  'three branches': { shape: 'slanted', models: [[0.3, 1, 0.2], [0.18, 3, 0.5], [0, 6, 2]] },
  'plateaus': { shape: 'plateau', models: [[0.2, 2, 0.3], [0.12, 2, 0.6], [0, 4, 1]] },
  'plain best': { shape: 'rippled', models: [[0, 2, 1], [0.1, 4, 0.5], [0.2, 5, 0.5]] },
  'simple best': { shape: 'kinked', models: [[0, 1, 1], [0.1, 3, 0.5], [0.15, 6, 1]] },
  'six models': { shape: 'plateau', shared: 1, models: [[0.35, 0, 0], [0.25, 1, 0.5], [0.2, 2, 0.5], [0.1, 2, 0.8], [0.15, 3, 0.4], [0, 3, 1]] },
  'shared settings': { shape: 'rippled', shared: 3, models: [[0.2, 1, 0.3], [0.1, 1, 0.5], [0.15, 2, 0.5], [0, 2, 1]] },
  'kernels': { shape: 'bowl', shared: 1, models: [[0.2, 2, 0.4], [0, 1, 1, [[0.25, 0, 0], [0.1, 1, 0.5], [0, 3, 1.5]]]] },
  'two levels': { shape: 'slanted', models: [[0.1, 1, 0.5, [[0.1, 1, 0.3], [0, 2, 0.6]]], [0, 1, 1, [[0.2, 1, 0.3], [0, 3, 1.5]]]] },
  'three levels': { shape: 'kinked', shared: 1, models: [[0.25, 1, 0.3], [0, 1, 0.6, [[0.15, 1, 0.3], [0, 1, 0.6, [[0.1, 1, 0.4], [0, 2, 1]]]]]] },
};

export function conditionalProblems(instance: number): ConditionalProblem[] {
  return Object.entries(FAMILIES).map(([name, { models, shape, shared = 0 }], place) => {
    const random = new Random(instance, -(9100 + place));
    const variables: Record<string, AnyVariable> = {};

    const lossOf = (
      [floor, count, steepness, variants]: Model,
      path: string,
      when?: AnyVariable['when'],
    ) => {
      const best = Array.from({ length: count }, (_, i) => {
        // Every third is a whole number, as a depth is.
        const integer = i % 3 === 2;
        variables[`${path}.${i}`] = { min: 0, max: 10, integer, ...(when && { when }) };
        return integer ? 1 + random.integer(9) : random.between(1, 9);
      });
      const choice = variants && choiceOf(variants, `${path}.kind`, when);
      return (settings: Settings): number => {
        const offsets = best.map((value, i) => (Number(settings[`${path}.${i}`]) - value) / 10);
        return floor + steepness * SHAPES[shape](offsets) + (choice?.(settings) ?? 0);
      };
    };
    const choiceOf = (options: Model[], path: string, when?: AnyVariable['when']) => {
      const order = options
        .map((model) => ({ model, key: random.uniform() }))
        .sort((a, b) => a.key - b.key);
      const choices = order.map((_, k) => 'abcdef'[k]);
      variables[path] = { choices, ...(when && { when }) };
      const losses = order.map(({ model }, k) =>
        lossOf(model, `${path}.${choices[k]}`, { [path]: choices[k] }),
      );
      return (settings: Settings) => losses[choices.indexOf(String(settings[path]))](settings);
    };
    return { name, objective: lossOf([0, shared, 0.5, models], 'model'), variables };
  });
}
