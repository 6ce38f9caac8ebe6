import type { ModuleClass } from '@globalts/core';
import { Direct } from './direct';

export const modules: ModuleClass[] = [Direct];
export type { BestBox } from './direct';
