import { clusterizerChecks } from 'globalts/testing';
import { describeChecks, describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Global', 'Global');
describeGatePromises('PGlobal', 'PGlobal');
describeGatePromises('PGlobal in batches', { module: 'PGlobal', localSearchBatchSize: 4 });
describeChecks('SingleLinkage', clusterizerChecks('SingleLinkage'));
