import { LocalSearches } from './local-searches';
import { Portfolio } from './portfolio';

export const modules = { Portfolio, LocalSearches };
