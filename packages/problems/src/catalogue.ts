import { Random, vector, type ListedVariable, type Variable } from '@globalts/core';

export interface CatalogueProblem {
  readonly name: string;
  readonly variables: Readonly<Record<string, Variable | ListedVariable>>;
  /** Its minimum is 0. */
  readonly objective: (parts: Record<string, number | string>) => number;
}

const E12 = [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82];
const RESISTORS = [...E12, ...E12.map((ohms) => 10 * ohms)];

/** How the cost rises with a setting's offset from its best, as a share of its range. */
const MISFITS: Record<string, (offset: number) => number> = {
  gentle: (offset) => 4 * offset ** 2,
  steep: (offset) => 60 * offset ** 2,
  saturating: (offset) => 5 * (1 - Math.exp(-12 * offset ** 2)),
  kinked: (offset) => 6 * Math.abs(offset),
};

/**
 * Two choices of 8 and 5 options, a list of 24 values and a stepped variable. Each option has its
 * own best setting of a continuous variable: of one that both choices share, or of one for each.
 */
export function catalogueProblems(instance: number): CatalogueProblem[] {
  return Object.entries(MISFITS).flatMap(([name, misfit], kind) =>
    [false, true].map((isShared) => {
      const random = new Random(instance, -(8000 + 2 * kind + Number(isShared)));
      const optionsOf = (count: number, prefix: string) => {
        const costs = vector(count).map(() => random.between(0.05, 1));
        costs[random.integer(count)] = 0;
        const entries = costs.map((cost, k) => {
          const option = { cost, setting: random.between(0.05, 0.95) };
          return [`${prefix}${k}`, option] as const;
        });
        return Object.fromEntries(entries);
      };
      const [materials, processes] = [optionsOf(8, 'material'), optionsOf(5, 'process')];
      const [resistor, gap] = [RESISTORS[random.integer(24)], random.integer(15) / 2 + 1];
      const objective: CatalogueProblem['objective'] = (parts) => {
        const [material, process] = [materials[parts.material], processes[parts.process]];
        const [heat, speed] = [Number(parts.heat), Number(parts.speed)];
        const misfits = isShared
          ? misfit(heat - (3 * material.setting + process.setting) / 4)
          : misfit(heat - material.setting) + misfit(speed - process.setting);
        const [ratio, play] = [
          Math.log(Number(parts.resistor) / resistor),
          Number(parts.gap) - gap,
        ];
        return material.cost + process.cost + misfits + ratio ** 2 + play * (play / 8 + ratio / 4);
      };
      const variables = {
        material: { choices: Object.keys(materials) },
        process: { choices: Object.keys(processes) },
        resistor: { values: RESISTORS },
        gap: { min: 1, max: 8, step: 0.5 },
        heat: { min: 0, max: 1 },
        ...(!isShared && { speed: { min: 0, max: 1 } }),
      };
      return { name: `${name}${isShared ? ', shared' : ''}`, variables, objective };
    }),
  );
}
