import type { ModuleClass } from '@globalts/core';
import { Uniform } from './uniform';

export const modules: ModuleClass[] = [Uniform];
