import { withIntegerSteps } from '@globalts/discrete';
import { serve } from '@globalts/evaluators/threads';
import { JournalWriter } from '@globalts/journal';
import { nodePlatform } from './node-platform';
import { withDefaults } from './problem';

export default serve({
  catalog: nodePlatform.catalog,
  forDiscrete: withIntegerSteps,
  loadCode: async (script) => withDefaults(await nodePlatform.readProblem(script)).code,
  openJournal: (handle) => new JournalWriter(handle),
});
