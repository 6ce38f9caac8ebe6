export { nodePlatform } from './node-platform';
export { serveQueue } from './queue';
export { openStation, type Station } from './station';
export { unwrap } from './with-penalty';
export { DEFAULT_OPTIMIZER } from './built-ins';
