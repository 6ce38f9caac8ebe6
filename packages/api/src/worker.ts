import type { Penalty } from '@globalts/core';
import { assemble, inlineConfig, resolveConfig } from '@globalts/core/runtime';
import { serve } from '@globalts/evaluators/threads';
import { nodePlatform } from './node-platform';
import type { Recipe } from './platform';
import { poseProblem } from './problem';
import { unwrap } from './with-penalty';

const { catalog } = nodePlatform;

async function penaltyFrom({ penalty, sparesObjective }: Recipe): Promise<Penalty> {
  // Without the penalty's config only single points come here, and the coordinator penalizes them.
  if (penalty === undefined) return { sparesObjective, penalize: () => NaN };
  return assemble(
    await resolveConfig(inlineConfig(penalty, 'penalty'), 'Penalty', catalog),
    'Penalty',
  );
}

export default serve(async (recipe: Recipe) => {
  const file = await nodePlatform.readProblem(recipe.script);
  return poseProblem(
    unwrap(file.objective, file),
    await penaltyFrom(recipe),
    recipe.equalityTolerance,
  );
}, catalog);
