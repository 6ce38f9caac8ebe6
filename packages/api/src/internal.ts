export { nodePlatform } from './node-platform';
export { openStation, type Station } from './station';
