import { describe, test } from 'node:test';
import {
  clusterizerChecks,
  evaluatorChecks,
  globalOptimizerChecks,
  lineSearchChecks,
  localOptimizerChecks,
  penaltyChecks,
} from 'globalts/testing';

// Named as a config would name them, modules also run on the worker threads.
const suites = {
  Restarts: globalOptimizerChecks('./src/restarts.js'),
  AxisWalk: localOptimizerChecks('./src/axis-walk.js'),
  Tripling: lineSearchChecks('./src/tripling.js'),
  Territories: clusterizerChecks('./src/territories.js'),
  LinearPenalty: penaltyChecks('./src/linear-penalty.js'),
  Retrying: evaluatorChecks('./src/retrying.js'),
};

for (const [module, checks] of Object.entries(suites)) {
  describe(module, () => {
    for (const { name, run } of checks) test(name, run);
  });
}
