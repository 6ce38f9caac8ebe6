import { clusterizerChecks } from 'globalts/testing';
import { describeChecks, describeGatePromises } from '../../../test/support/conformance';

describeGatePromises('Mlsl', 'Mlsl');
describeChecks('MultiLevelLinkage', clusterizerChecks('MultiLevelLinkage'));
