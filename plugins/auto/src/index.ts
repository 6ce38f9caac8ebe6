import { Auto } from './auto';

export const modules = { Auto };
