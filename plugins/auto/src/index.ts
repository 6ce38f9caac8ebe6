import type { ModuleClass } from '@globalts/core';
import { Auto } from './auto';

export const modules: ModuleClass[] = [Auto];
