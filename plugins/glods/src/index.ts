import type { ModuleClass } from '@globalts/core';
import { Glods } from './glods';
import { Polls } from './polls';

export const modules: ModuleClass[] = [Glods, Polls];
