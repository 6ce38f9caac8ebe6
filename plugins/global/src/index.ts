import { Global } from './global';
import { PGlobal } from './p-global';
import { SingleLinkage } from './single-linkage';

export { SingleLinkage };
export const modules = { Global, PGlobal, SingleLinkage };
