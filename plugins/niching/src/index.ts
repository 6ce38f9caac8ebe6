import { HillValley } from './hill-valley';
import { Niching } from './niching';
import { Taboo } from './taboo';

export const modules = { Niching, Taboo, HillValley };
