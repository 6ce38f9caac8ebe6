import { describeGatePromises } from '../../../test/support/gate-promises';

describeGatePromises('Ssa', 'Ssa');
