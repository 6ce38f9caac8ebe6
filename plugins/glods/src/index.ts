import type { ModuleClass } from '@globalts/core';
import { Glods } from './glods';

export const modules: ModuleClass[] = [Glods];
