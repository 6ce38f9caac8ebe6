import { CmaEs } from './cma-es';

export const modules = { CmaEs };
