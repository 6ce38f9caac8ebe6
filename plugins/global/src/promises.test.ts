import { describeGatePromises } from '../../../test/support/gate-promises';

describeGatePromises('Global', 'Global');
describeGatePromises('PGlobal', 'PGlobal');
describeGatePromises('PGlobal in batches', { module: 'PGlobal', localSearchBatchSize: 4 });
