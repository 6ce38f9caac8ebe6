import { describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Ssa', 'Ssa');
