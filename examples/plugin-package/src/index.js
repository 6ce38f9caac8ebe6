export { AxisWalk } from './axis-walk.js';
export { LinearPenalty } from './linear-penalty.js';
export { Restarts } from './restarts.js';
export { Retrying } from './retrying.js';
export { Territories } from './territories.js';
export { Tripling } from './tripling.js';
