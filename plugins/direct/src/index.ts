import { Direct } from './direct';

export const modules = { Direct };
export type { BestBox } from './direct';
