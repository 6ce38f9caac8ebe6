import { localOptimizerChecks } from 'globalts/testing';
import { describeChecks, describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Glods', 'Glods');
describeChecks('Polls', localOptimizerChecks('Polls'));
describeGatePromises(
  'Glods at level 3, unordered',
  {
    module: 'Glods',
    level: 3,
    pollOrder: 'unordered',
  },
  { budget: 1500 },
);
