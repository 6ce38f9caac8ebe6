import { describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Direct', 'Direct');
describeGatePromises('Direct in subdomains and bins, with a polish', {
  module: 'Direct',
  subdomains: 2,
  binSize: 3,
  bestBoxes: 2,
  localOptimizer: 'NelderMead',
});
