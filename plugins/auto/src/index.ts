import type { ModuleClass } from '@globalts/core';

export const modules: ModuleClass[] = [];
