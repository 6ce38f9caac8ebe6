import type { Penalty } from '@globalts/core';
import { assemble, inlineConfig, resolveConfig } from '@globalts/core/runtime';
import { serve } from '@globalts/evaluators/threads';
import { JournalWriter } from '@globalts/journal';
import { loadDefinition, poseProblem } from './definition';
import { nodePlatform } from './node-platform';
import type { Recipe } from './platform';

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
  const definition = await loadDefinition({ module: recipe.script }, {}, nodePlatform);
  const problem = poseProblem(definition, await penaltyFrom(recipe), recipe);
  return { problem, catalog, journal: recipe.journal && new JournalWriter(recipe.journal) };
});
