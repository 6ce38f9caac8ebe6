import { describeGatePromises } from '../../../test/support/gate-promises';

describeGatePromises('Mlsl', 'Mlsl');
