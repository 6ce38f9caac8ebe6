import { nodePlatform } from './node-platform';
import { createMinimize, type Minimize } from './minimize';
import { createOpenStudy, type OpenStudy } from './study';

export * from './public';

export const minimize: Minimize = createMinimize(nodePlatform);
/** Begins a run whose points are asked for, evaluated elsewhere and told. It takes the options of `minimize`. */
export const openStudy: OpenStudy = createOpenStudy(nodePlatform);
