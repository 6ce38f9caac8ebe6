import type { ModuleClass } from '@globalts/core';
import { HillValley } from './hill-valley';
import { Niching } from './niching';
import { Taboo } from './taboo';

export const modules: ModuleClass[] = [Niching, Taboo, HillValley];
