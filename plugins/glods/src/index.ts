import { Glods } from './glods';
import { Polls } from './polls';

export const modules = { Glods, Polls };
