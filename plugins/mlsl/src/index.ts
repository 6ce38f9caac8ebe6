import type { ModuleClass } from '@globalts/core';
import { Mlsl } from './mlsl';
import { MultiLevelLinkage } from './multi-level-linkage';

export const modules: ModuleClass[] = [Mlsl, MultiLevelLinkage];
