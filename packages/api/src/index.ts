import { nodePlatform } from './node-platform';
import { createMinimize, type Minimize } from './minimize';

export * from './public';

export const minimize: Minimize = createMinimize(nodePlatform);
