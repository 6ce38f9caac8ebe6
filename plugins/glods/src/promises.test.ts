import { describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Glods', 'Glods');
describeGatePromises('Glods at level 3, unordered', {
  module: 'Glods',
  level: 3,
  pollOrder: 'unordered',
});
