import { Mlsl } from './mlsl';
import { MultiLevelLinkage } from './multi-level-linkage';

export const modules = { Mlsl, MultiLevelLinkage };
