export { Global } from './global';
export { PGlobal } from './p-global';
export { SingleLinkage } from './single-linkage';
