import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { minimize } from 'globalts';
import { folderWith } from './files';
import { cube, rastrigin, recorded, timeless } from './objectives';

export const BASE = { bounds: cube(2), optimizer: 'PGlobal', maxEvaluations: 400 };
export const rough = (x) => (x[0] < -4 ? NaN : rastrigin(x));

/** A fresh journal, and a way to run on it again and again. */
export function journalled(base = {}) {
  const journal = join(folderWith(), 'run.jsonl');
  const run = async (options = {}, wrap = (objective) => objective) => {
    const objective = recorded(rough);
    const warnings = [];
    const logger = { warn: (line) => warnings.push(line), info() {}, debug() {} };
    const result = await minimize(wrap(objective), {
      ...BASE,
      ...base,
      journal,
      logger,
      sameProblem: true,
      ...options,
    });
    return { result: timeless(result), calls: objective.calls, warnings };
  };
  return {
    journal,
    run,
    records: () => readFileSync(journal, 'utf8').match(/^\{"x".*\}$/gm) ?? [],
  };
}
